// `skillrig hook` runs before every tool call, so this file loads as little of skillrig and of Node as possible.
import { askDaemon } from "../daemon/client.js";
import { forwardHook } from "./hook-client.js";
import type { HookFlags, HookReply } from "./hook-flags.js";
import { deliver, readStdin } from "./hook-stdio.js";
import { isSentTwice } from "./other-agents.js";

function currentFolder(): string {
  try {
    return process.cwd();
  } catch {
    // The agent may have deleted the folder that it is in.
    return process.env.PWD ?? "/";
  }
}

/** Runs the `hook` command, and returns its exit code. `dist` is the folder of the built files. */
export async function runHook(flags: HookFlags, dist: string): Promise<number> {
  const input = await readStdin();
  if (await isSentTwice(flags.agent, input, process.argv)) return deliver({ body: {} });
  if (flags.url !== undefined) return forwardHook(flags, input);
  const context = { flags, cwd: currentFolder(), env: process.env };
  const send = async (reply: HookReply) => {
    if (reply.problems) process.stderr.on("error", () => {}).write(reply.problems);
    if ("answer" in reply) return deliver(reply.answer, { agent: flags.agent, input });
    const { reportUnchecked } = await import("./hook-failure.js");
    return reportUnchecked({ ...flags, failClosed: reply.failClosed }, input, reply.unchecked);
  };
  // If the daemon dies during a call, the hooks run again here. A guard that runs twice does less harm than a lapse.
  const reply =
    flags.daemon === false
      ? "--no-daemon was given"
      : await askDaemon(context, input, dist).catch((error: Error) => error.message);
  return typeof reply === "string"
    ? (await import("./hook-alone.js")).answerAlone(context, input, reply, send)
    : send(reply);
}
