import type { Command } from "commander";
import { formatLapse } from "../../src/events/lapse.js";
import type { DaemonStatus } from "../daemon/protocol.js";
import { print, withOutputFlags } from "./output.js";
import { count, safe, table } from "./style.js";

const NOT_RUNNING = "No daemon is running. The next `skillrig hook` starts one.";

function describe({ pid, version, started_at, memory_mib, port, sessions, workspaces, warm }: DaemonStatus): string[] {
  const rows = workspaces.map(({ path, agent, hooks }) => [agent, String(hooks), path]);
  const lapses = workspaces.flatMap(({ health }) => [...health.missing, ...health.recent].map(formatLapse));
  return [
    `The daemon of skillrig ${version} has run since ${started_at}, as process ${pid}. It uses ${memory_mib} MiB.`,
    ...(port ? [`It answers the HTTP hooks of ${count(sessions, "session")} on port ${port}.`] : []),
    ...(warm.length > 0 ? [`The sandbox has loaded ${safe(warm.join(", "))}.`] : []),
    ...(rows.length > 0 ? ["", ...table(rows, ["AGENT", "HOOKS", "WORKSPACE"])] : []),
    ...(lapses.length > 0 ? ["", ...new Set(lapses.map(safe))] : []),
  ];
}

function describeStop({ pid, sessions }: DaemonStatus): string[] {
  const warning = `No guard checks the tool calls of ${count(sessions, "open session")} until the next prompt.`;
  return [`Stopped the daemon (process ${pid}).`, ...(sessions > 0 ? [warning] : [])];
}

async function run(action: "daemonStatus" | "stopDaemon"): Promise<DaemonStatus | undefined> {
  const [control, { stateDirOf }] = await Promise.all([import("../daemon/control.js"), import("../daemon/client.js")]);
  return control[action](await stateDirOf(process.env));
}

/** Adds `daemon status` and `daemon stop`. */
export function addDaemonCommands(program: Command): void {
  const daemon = program.command("daemon").description("inspect or stop the process that keeps your hooks loaded");
  withOutputFlags(daemon.command("status").description("show whether the daemon runs, and what it has loaded")).action(
    async () => {
      const status = await run("daemonStatus");
      print({ running: status !== undefined, ...status }, () => (status ? describe(status) : [NOT_RUNNING]));
    },
  );
  withOutputFlags(daemon.command("stop").description("stop the daemon once its running hooks are done")).action(
    async () => {
      const status = await run("stopDaemon");
      print({ stopped: status !== undefined, pid: status?.pid }, () => (status ? describeStop(status) : [NOT_RUNNING]));
    },
  );
}
