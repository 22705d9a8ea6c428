import { once } from "node:events";
import { PassThrough } from "node:stream";
import { setImmediate } from "node:timers/promises";
import { StdioServerTransport, serveStdio } from "@modelcontextprotocol/server/stdio";
import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf } from "../../../src/base/errors.js";
import { parseError } from "../../../src/gateway/mcp/parse-error.js";
import { createMcpServer } from "../../../src/gateway/mcp/server.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import { interruptible } from "../interrupt.js";
import type { LoadFlags } from "../load-flags.js";
import { printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { agentWorkspaceOptions } from "./agent-workspace.js";

type McpFlags = LoadFlags & { management?: boolean; scope?: string[] };

/** Passes a line to the transport, which would skip one that is not JSON without an answer. */
function forward(line: string, messages: PassThrough): void {
  if (line.trim() === "") return;
  try {
    JSON.parse(line);
    messages.write(`${line}\n`);
  } catch (error) {
    process.stdout.write(`${JSON.stringify(parseError(`The line is not JSON: ${messageOf(error)}.`))}\n`);
  }
}

/** Runs the `mcp` command, which serves until its client closes stdin. */
export function mcp(flags: McpFlags): Promise<void> {
  let announce = () => {};
  const watch = (error?: unknown) =>
    error ? void process.stderr.write(`Not reloaded: ${messageOf(error)}\n`) : announce();
  const serve = async (rig: Runtime) => {
    printLoadProblems(rig);
    const leftOut = rig.diagnostics.filter(({ code }) => code === "untrusted-workspace").slice(0, 5);
    const management = flags.management || rig.settings.gateway.mcp_management ? "on" : "off";
    const instructions = leftOut.map(formatDiagnostic).join("\n") || undefined;
    // This stream never ends, because the transport would then drop the answers to calls that are still running.
    const messages = new PassThrough();
    const connect = () => {
      const server = createMcpServer(rig, { management, scopes: flags.scope, isNotified: true }, instructions);
      announce = () => void Promise.allSettled([server.sendToolListChanged(), server.sendResourceListChanged()]);
      return server;
    };
    serveStdio(connect, { transport: new StdioServerTransport(messages) });
    let rest = "";
    process.stdin.setEncoding("utf8").on("data", (chunk: string) => {
      const lines = chunk.split("\n");
      lines[0] = rest + lines[0];
      rest = lines.pop() ?? "";
      for (const line of lines) forward(line, messages);
    });
    await interruptible((signal) => Promise.race([once(process.stdin, "end"), once(signal, "abort")]));
    // The last messages must reach their handlers before the runtime closes.
    await setImmediate();
    process.stdin.destroy();
  };
  return withRuntime(flags, serve, { ...agentWorkspaceOptions(flags), watch });
}
