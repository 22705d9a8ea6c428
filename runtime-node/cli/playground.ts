import { once } from "node:events";
import { fileURLToPath } from "node:url";
import type { Command } from "commander";
import { resolve } from "pathe";
import { installAdvice } from "../../src/sandbox/interpreters.js";
import { portNumber } from "./flag-values.js";
import { interruptible } from "./interrupt.js";
import { print, withOutputFlags } from "./output.js";
import { colour, shortPath } from "./style.js";

/** A browser stores saved work separately for each port, so the default port is fixed. */
const DEFAULT_PORT = 4747;

async function playground(flags: { port?: number; dir?: string }): Promise<void> {
  const { servePlayground } = await import("../playground/server.js");
  const dir = flags.dir === undefined ? undefined : resolve(flags.dir);
  const { url, hasPython, close } = await servePlayground({
    site: fileURLToPath(new URL("playground", import.meta.url)),
    ports: flags.port === undefined ? [DEFAULT_PORT, 0] : [flags.port],
    dir,
  });
  await interruptible((signal) => {
    print({ url, dir, python: hasPython }, () => [
      `The playground is at ${colour.bold(url)}`,
      ...(dir ? [`It opens a copy of ${shortPath(dir)}, and never changes that folder.`] : []),
      ...(hasPython ? [] : [colour.yellow(`Python hooks will not run: ${installAdvice("python")}.`)]),
      colour.dim("Press Ctrl+C to stop."),
    ]);
    return once(signal, "abort");
  });
  await close();
}

/** Adds the `playground` command. */
export function addPlaygroundCommand(program: Command): void {
  withOutputFlags(
    program
      .command("playground")
      .description("serve the playground on this machine")
      .option(
        "--port <port>",
        `the port to listen on (default: ${DEFAULT_PORT}, or any free port if that is taken)`,
        portNumber,
      )
      .option("--dir <dir>", "open the skills, plugins and config in this folder"),
  ).action(playground);
}
