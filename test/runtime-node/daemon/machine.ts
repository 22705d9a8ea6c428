import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { onTestFinished, vi } from "vitest";
import { daemonStatus, stopDaemon } from "../../../runtime-node/daemon/control.js";
import { BIN } from "../../support/cli.js";
import { layOut } from "../../support/rig.js";

/** A Bash call, as an agent sends it. */
export const bash = (command, more = {}) => ({
  hook_event_name: "PreToolUse",
  session_id: "s1",
  tool_name: "Bash",
  tool_input: { command },
  ...more,
});

/** Why an answer denies a tool call, or `undefined` if it does not. */
export const denial = ({ hookSpecificOutput: output }) =>
  output?.permissionDecision === "deny" ? output.permissionDecisionReason : undefined;

/** The files of a plugin `p` with one command on PreToolUse. */
export const plugin = (command) => ({
  "p/.claude-plugin/plugin.json": '{"name": "p"}',
  "p/hooks/hooks.json": JSON.stringify({ hooks: { PreToolUse: [{ hooks: [{ type: "command", command }] }] } }),
});

/** Whether a process has ended. One that nobody has waited for still has an id. */
export function hasEnded(pid) {
  try {
    process.kill(pid, 0);
    return process.platform === "linux" && /\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return true;
  }
}

/** Waits until `check` returns something truthy, and returns that. */
export const until = (check) => vi.waitUntil(check, { timeout: 30_000, interval: 25 });

/** A workspace and a home in which the built command runs. Their daemon is stopped when the test ends. */
export function machine(files, baseEnv = {}) {
  const place = layOut(files);
  const stateDir = join(place.home, baseEnv.SKILLRIG_HOME ?? ".skillrig");
  const env = { PATH: process.env.PATH, HOME: place.home, ...(baseEnv.SKILLRIG_HOME && { SKILLRIG_HOME: stateDir }) };
  onTestFinished(() => stopDaemon(stateDir).catch(() => {}));
  const start = (args, input, { env: more = {}, bin = BIN } = {}) => {
    const child = spawn(process.execPath, [bin, ...args], { cwd: place.workspace, env: { ...env, ...more } });
    child.stdin.end(typeof input === "string" ? input : JSON.stringify(input));
    return child;
  };
  const run = async (args, input = "", options = {}) => {
    const child = start(args, input, options);
    const [stdout, stderr, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    return { status, stdout, stderr };
  };
  return {
    ...place,
    stateDir,
    folder: join(stateDir, "daemon"),
    start,
    run,
    /** The answer of `skillrig hook`. */
    hook: async (payload, args = ["--dir", "p"], options = {}) =>
      JSON.parse((await run(["hook", ...args], payload, options)).stdout),
    status: () => daemonStatus(stateDir),
  };
}
