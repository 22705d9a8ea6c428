import { type Command, Option } from "commander";
import { DEFAULT_TIMEOUT_SECONDS } from "../hook-client.js";
import { executorOption, portNumber, repeated, wholeNumber, withLoadFlags } from "../loading.js";
import { withOutputFlags } from "../output.js";

const AGENTS = ["claude-code", "codex"];

function withBundleFlags(command: Command): Command {
  return command
    .option(
      "--include <interpreter>",
      "also bundle shell or javascript for hooks added later, or python, which may not fit (repeatable)",
      repeated,
    )
    .option("--allow-gaps", "bundle hooks that use something the edge lacks; they fail or warn when they reach for it");
}

/** The commands that serve agents. Each loads its code when it is run. */
export function addGatewayCommands(program: Command): void {
  withBundleFlags(withLoadFlags(program.command("serve").description("serve the hook gateway over HTTP")))
    .option("--port <port>", "where to listen; 0 takes any free port", portNumber, 8787)
    .option("--host <address>", "where to listen; any but loopback needs a token", "127.0.0.1")
    .addOption(executorOption())
    .option("--edge", "make the edge bundle and run it in workerd")
    .action(async (flags) => (await import("./serve.js")).serve(flags));

  withBundleFlags(
    withLoadFlags(program.command("bundle").description("write a folder that `wrangler deploy` takes as it is")),
  )
    .requiredOption("--out <dir>", "where to write it")
    .option("--name <name>", "the worker's name", "skillrig-gateway")
    .action(async (flags) => (await import("./bundle.js")).bundle(flags));

  withLoadFlags(program.command("hook").description("answer one event of an agent's, from stdin to stdout"))
    .addOption(new Option("--agent <agent>", "whose format to speak").choices(AGENTS).default("claude-code"))
    .option("--url <url>", "ask this gateway, with the token in SKILLRIG_TOKEN, and load nothing here")
    .option("--timeout <seconds>", "how long to wait for the gateway", wholeNumber, DEFAULT_TIMEOUT_SECONDS)
    .option("--fail-closed", "deny when the event cannot be judged")
    .addOption(executorOption())
    .action(async (flags) => (await import("./hook.js")).hook(flags));

  withLoadFlags(program.command("mcp").description("serve skills and the hook tools over MCP, on stdio"))
    .option("--management", "turn on the tools that change hooks")
    .option("--scope <scope>", "a scope that the client holds (repeatable)", repeated)
    .addOption(executorOption())
    .action(async (flags) => (await import("./mcp.js")).mcp(flags));

  withOutputFlags(program.command("connect").description("print the settings that send an agent's events to skillrig"))
    .addArgument(program.createArgument("<agent>").choices(AGENTS))
    .option("--url <url>", "a gateway; without one, the agent runs `skillrig hook` on this machine")
    .option("--write", "merge them into the agent's settings file, keeping all else")
    .addOption(
      new Option("--scope <scope>", "whose settings file").choices(["project", "local", "user"]).default("project"),
    )
    .option("--file <file>", "the settings file, in place of the scope's")
    .option("--workspace <dir>", "the project (default: the current folder)")
    .option("--event <event>", "also send this event (repeatable)", repeated)
    .option("--fail-closed", "deny when skillrig cannot be reached")
    .option("--command <command>", "how the agent starts skillrig", "skillrig")
    .option("--dir <dir>", "passed on to `skillrig hook` (repeatable)", repeated)
    .option("--config <file>", "passed on to `skillrig hook`")
    .addOption(executorOption())
    .action(async (agent, flags) => (await import("./connect.js")).connect(agent, flags));
}
