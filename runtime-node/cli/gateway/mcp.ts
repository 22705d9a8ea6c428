import { once } from "node:events";
import { StdioServerTransport } from "@modelcontextprotocol/sdk/server/stdio.js";
import { formatDiagnostic } from "../../../src/base/diagnostic.js";
import { messageOf } from "../../../src/base/errors.js";
import { createMcpServer } from "../../../src/gateway/mcp/server.js";
import type { Runtime } from "../../../src/runtime/runtime.js";
import { interruptible } from "../interrupt.js";
import type { LoadFlags } from "../load-flags.js";
import { printLoadProblems } from "../load-problems.js";
import { withRuntime } from "../open-runtime.js";
import { agentWorkspaceOptions } from "./agent-workspace.js";

type McpFlags = LoadFlags & { management?: boolean; scope?: string[] };

/** Runs the `mcp` command, which serves until its client closes stdin. */
export function mcp(flags: McpFlags): Promise<void> {
  let announce = () => {};
  const watch = (error?: unknown) =>
    error ? void process.stderr.write(`Not reloaded: ${messageOf(error)}\n`) : announce();
  const serve = async (rig: Runtime) => {
    printLoadProblems(rig);
    const leftOut = rig.diagnostics.filter(({ code }) => code === "untrusted-workspace").slice(0, 5);
    const management = flags.management || rig.settings.gateway.mcp_management ? "on" : "off";
    const server = createMcpServer(
      rig,
      { management, scopes: flags.scope },
      leftOut.map(formatDiagnostic).join("\n") || undefined,
    );
    await server.connect(new StdioServerTransport());
    announce = () => void Promise.allSettled([server.sendToolListChanged(), server.sendResourceListChanged()]);
    await interruptible((signal) => Promise.race([once(process.stdin, "end"), once(signal, "abort")]));
    // The server is not closed, because that would lose the answers to calls that are still running.
    process.stdin.destroy();
  };
  return withRuntime(flags, serve, { ...agentWorkspaceOptions(flags), watch });
}
