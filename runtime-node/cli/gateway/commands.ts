import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { type Command, Option } from "commander";
import { AGENT_NAMES } from "../../../src/base/wire.js";
import { portNumber, repeated, wholeNumber } from "../flag-values.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../hook-client.js";
import { executorOption, withLoadFlags } from "../load-flags.js";
import { withOutputFlags } from "../output.js";

function withBundleFlags(command: Command): Command {
  return command
    .option(
      "--include <interpreter>",
      "also bundle this interpreter: shell or javascript for hooks that you add later, or python, which may exceed a worker's memory limit (repeatable)",
      repeated,
    )
    .option(
      "--allow-gaps",
      "bundle hooks that use something the edge does not support; they fail or warn when they use it",
    );
}

/** The commands that serve agents. Each loads its code when it is run. */
export function addGatewayCommands(program: Command): void {
  withBundleFlags(withLoadFlags(program.command("serve").description("serve the hook gateway over HTTP")))
    .option("--port <port>", "the port to listen on; 0 picks a free port", portNumber, 8787)
    .option("--host <address>", "the address to listen on; any address other than loopback needs a token", "127.0.0.1")
    .addOption(executorOption())
    .option("--edge", "build the edge bundle and run it in workerd")
    .action(async (flags) => (await import("./serve.js")).serve(flags));

  withBundleFlags(
    withLoadFlags(
      program.command("bundle").description("write an edge worker to a folder that is ready for `wrangler deploy`"),
    ),
  )
    .requiredOption("--out <dir>", "the folder to write to")
    .option("--name <name>", "the worker's name", "skillrig-gateway")
    .action(async (flags) => (await import("./bundle.js")).bundle(flags));

  withLoadFlags(
    program
      .command("hook")
      .description("read one agent event from stdin, run its hooks, and write the answer to stdout"),
  )
    .addOption(
      new Option("--agent <agent>", "the agent whose hook format to use").choices(AGENT_NAMES).default("claude-code"),
    )
    .option(
      "--url <url>",
      "send the event to this gateway, with the token in SKILLRIG_TOKEN, instead of loading hooks locally",
    )
    .option("--timeout <seconds>", "how long to wait for the gateway", wholeNumber, DEFAULT_TIMEOUT_SECONDS)
    .option("--fail-closed", "deny the event if it cannot be checked")
    .option("--no-daemon", "load the hooks in this process, and do not use or start the daemon")
    .option("--http <id>", "set by `connect`: names the HTTP hooks of the same session")
    .addOption(executorOption())
    .action(async (flags) => {
      process.exitCode = await (await import("../hook.js")).runHook(flags, dirname(fileURLToPath(import.meta.url)));
    });

  withLoadFlags(program.command("mcp").description("serve skills and the hook tools over MCP, on stdio"))
    .option("--management", "turn on the tools that change hooks")
    .option("--scope <scope>", "a scope that the client holds (repeatable)", repeated)
    .addOption(executorOption())
    .action(async (flags) => (await import("./mcp.js")).mcp(flags));

  withOutputFlags(program.command("connect").description("print the settings that send an agent's events to skillrig"))
    .addArgument(program.createArgument("<agent>").choices(AGENT_NAMES))
    .option("--url <url>", "the gateway's URL; without it, the agent runs `skillrig hook` on this machine")
    .option("--write", "merge the settings into the agent's settings file, and keep the rest of that file")
    .option("--remove", "remove skillrig's hooks from the agent's settings, and keep the rest")
    .addOption(
      new Option("--scope <scope>", "which of the agent's settings files to use")
        .choices(["project", "local", "user"])
        .default("project"),
    )
    .option("--file <file>", "the path of the settings file; overrides --scope")
    .option("--workspace <dir>", "the project (default: the current folder)")
    .option("--event <event>", "also send this event (repeatable)", repeated)
    .option("--fail-closed", "deny an event if skillrig cannot be reached")
    .addOption(
      new Option(
        "--transport <transport>",
        "how Claude Code reaches skillrig (default: http, where that works)",
      ).choices(["http", "command"]),
    )
    .option("--command <command>", "the command that the agent runs to start skillrig", "skillrig")
    .option("--dir <dir>", "passed on to `skillrig hook` (repeatable)", repeated)
    .option("--config <file>", "passed on to `skillrig hook`")
    .addOption(executorOption())
    .action(async (agent, flags, command: Command) => {
      if (!flags.remove) return (await import("./connect.js")).connect(agent, flags);
      const scope = command.getOptionValueSource("scope") === "default" ? undefined : flags.scope;
      return (await import("./disconnect.js")).disconnect(agent, { ...flags, scope });
    });
}
