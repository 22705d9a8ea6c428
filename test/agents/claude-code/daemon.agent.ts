import { once } from "node:events";
import { createServer } from "node:http";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { daemonStatus, stopDaemon } from "../../../runtime-node/daemon/control.js";
import { until } from "../../runtime-node/daemon/machine.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine } from "../support/routes.js";
import { touch } from "./model.js";
import { runClaude } from "./session.js";

const served = pluginFiles("guard", { PreToolUse: "! grep -q forbidden || exit 2" });
const allow = ["Bash"];

async function connectedLocally(flags = [], files = served) {
  const options = { served: files, flags: ["--scope", "local", ...flags] };
  const machine = await connectedMachine("claude-code", "the local hook", options);
  const stateDir = join(machine.home, ".skillrig");
  return Object.assign(machine, {
    status: () => daemonStatus(stateDir).catch(() => undefined),
    stop: () => stopDaemon(stateDir),
    preToolUse: () => JSON.parse(machine.read(".claude/settings.local.json")).hooks.PreToolUse[0].hooks[0],
  });
}

test("tool calls go to the daemon over HTTP, and a hook sees the session's folder, transcript and variable", async () => {
  const report = `cat > input.json; echo "$PWD $TEAM $OTHER" > seen; ! grep -q forbidden input.json || exit 2`;
  const files = { ...pluginFiles("guard", { PreToolUse: report }), "skillrig.toml": '[hooks]\npass_env = ["TEAM"]\n' };
  const machine = await connectedLocally([], files);
  const steps = [touch("plain"), touch("forbidden")];
  await runClaude(machine, { allow, steps, env: { TEAM: "red", OTHER: "hidden" } });
  expect(machine.preToolUse().type).toBe("http");
  expect(["plain", "forbidden"].filter(machine.has)).toEqual(["plain"]);
  expect(machine.read("seen").trim()).toBe(`${machine.project} red`);
  expect(JSON.parse(machine.read("input.json")).transcript_path).toContain(join(machine.home, ".claude/projects"));
  expect(await machine.status()).toMatchObject({ sessions: 0, workspaces: [{ path: machine.project }] });
});

test("a daemon that is killed in the middle of a turn returns, and judges the next call", async () => {
  const machine = await connectedLocally();
  const afterKill = async () => {
    const { pid } = await machine.status();
    process.kill(pid, "SIGKILL");
    await until(async () => {
      const now = await machine.status();
      return now?.port && now.pid !== pid;
    });
    return touch("forbidden");
  };
  const run = await runClaude(machine, { allow, steps: [touch("before"), afterKill, touch("after")] });
  expect(["before", "forbidden", "after"].filter(machine.has)).toEqual(["before", "after"]);
  expect(run.stdout).toContain("The daemon restarted");
});

test("a call that finds no daemon is shown as an error, and the next prompt recovers", async () => {
  const machine = await connectedLocally();
  const afterStop = () => machine.stop().then(() => touch("forbidden-1"));
  const run = await runClaude(machine, { allow, steps: [afterStop] });
  expect(run.hooks).toContainEqual(expect.objectContaining({ hook_event: "PreToolUse", outcome: "error" }));
  await runClaude(machine, { allow, steps: [[touch("forbidden-2"), touch("plain")]] });
  expect(["forbidden-1", "forbidden-2", "plain"].filter(machine.has)).toEqual(["forbidden-1", "plain"]);
});

test("under --fail-closed, a call that finds no daemon is denied, and the agent can still stop", async () => {
  const machine = await connectedLocally(["--fail-closed"]);
  const afterStop = () => machine.stop().then(() => touch("after"));
  const run = await runClaude(machine, { allow, steps: [touch("before"), afterStop] });
  expect(["before", "after"].filter(machine.has)).toEqual(["before"]);
  expect(run).toMatchObject({ turns: 3, status: 0 });
});

test("a process that took the port gets no call and no secret, and the next session is guarded", async () => {
  const machine = await connectedLocally();
  const requests = [];
  const other = createServer((request, response) => {
    requests.push(request.url);
    response.end("{}");
  });
  await once(other.listen(Number(new URL(machine.preToolUse().url).port), "127.0.0.1"), "listening");
  onTestFinished(() => other.close());
  const steps = [[touch("forbidden"), touch("plain")]];
  expect((await runClaude(machine, { allow, steps })).stdout).toContain("would not reach skillrig");
  await runClaude(machine, { allow, steps });
  expect(["forbidden", "plain"].filter(machine.has)).toEqual(["plain"]);
  expect(requests).toEqual([]);
});
