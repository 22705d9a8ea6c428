import { chmodSync, cpSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { BIN, ROOT } from "../../support/cli.js";
import { bash, denial, hasEnded, machine, plugin, until } from "./machine.js";

const GUARD = plugin("! grep -q forbidden || { echo refused >&2; exit 2; }");
const declared = (reason) =>
  `[[hooks.declarations]]\nname = "g"\nevent = "tool.pre_call"\nmode = "sync"\ncommand = "echo"\nargs = ['{"deny": true, "deny_reason": "${reason}"}']\n`;

test("the file that runs before every tool call loads no package", () => {
  expect(readFileSync(BIN, "utf8").match(/require\("(?!node:).*?"\)/g)).toBeNull();
});

test("twenty calls at once start one daemon, which status shows and stop ends", async () => {
  const { hook, run, folder, workspace } = machine(GUARD);
  const calls = Array.from({ length: 20 }, (_, at) => bash(at % 2 ? "forbidden" : "ls", { session_id: `s${at}` }));
  const answers = await Promise.all(calls.map((call) => hook(call)));
  expect(answers.map(denial)).toEqual(calls.map((_, at) => (at % 2 ? "refused" : undefined)));
  expect(readFileSync(join(folder, "daemon.log"), "utf8").match(/Started/g)).toHaveLength(1);

  const status = JSON.parse((await run(["daemon", "status", "--json"])).stdout);
  expect(status).toMatchObject({ running: true, workspaces: [{ path: workspace, hooks: 1 }] });
  expect((await run(["daemon", "stop"])).stdout).toContain(`Stopped the daemon (process ${status.pid})`);
  await until(() => hasEnded(status.pid));
  expect(JSON.parse((await run(["daemon", "status", "--json"])).stdout)).toEqual({ running: false });
});

test("an edit, a change of trust and a broken config each count for the very next call", async () => {
  const { hook, workspace, stateDir } = machine({ "skillrig.toml": declared("first") });
  const ask = (args = []) => hook(bash("ls"), args);
  const write = (text) => writeFileSync(join(workspace, "skillrig.toml"), text);
  expect(denial(await ask())).toBeUndefined();
  writeFileSync(join(stateDir, "skillrig.toml"), `trusted_workspaces = [${JSON.stringify(workspace)}]\n`);
  expect(denial(await ask())).toBe("first");
  write(declared("other"));
  expect(denial(await ask())).toBe("other");

  write(`${declared("broken")}oops`);
  const warm = await ask();
  expect(denial(warm)).toBe("other");
  expect(warm.systemMessage).toContain("skillrig.toml");
  // Other flags need another runtime, which has no good version to keep.
  expect(denial(await ask(["--fail-closed"]))).toContain("skillrig.toml");
  write(declared("fixed"));
  expect(denial(await ask(["--fail-closed"]))).toBe("fixed");
});

test("a hook gets the variables and the depth of its own caller, and not those of an earlier one", async () => {
  const files = {
    ...plugin('echo "$USER $TEAM $OTHER $SKILLRIG_DEPTH" >&2; exit 2'),
    "c.toml": '[hooks]\npass_env = ["TEAM"]\n',
  };
  // The path of this socket is too long for the system.
  const { hook, status } = machine(files, { SKILLRIG_HOME: "state-".repeat(20) });
  const seen = async (env) => denial(await hook(bash("ls"), ["--dir", "p", "--config", "c.toml"], { env }));
  expect(await seen({ USER: "a", TEAM: "red", OTHER: "x" })).toBe("a red  1");
  expect(await seen({ USER: "a", TEAM: "red", OTHER: "y", SKILLRIG_DEPTH: "1" })).toBe("a red  2");
  expect((await status()).workspaces).toHaveLength(1);
  expect(await seen({ USER: "a" })).toBe("a   1");
  expect(await seen({ USER: "b", TEAM: "blue" })).toBe("b blue  1");
});

test("a killed daemon and one of another build are replaced, and a daemon ends with its folder", async () => {
  const { hook, status, home, stateDir } = machine(GUARD);
  const pidAfterCall = async (options) => {
    expect(denial(await hook(bash("forbidden"), undefined, options))).toBe("refused");
    return (await status()).pid;
  };
  const first = await pidAfterCall();
  process.kill(first, "SIGKILL");
  const second = await pidAfterCall();

  cpSync(join(ROOT, "dist"), join(home, "other/dist"), {
    recursive: true,
    filter: (path) => !/dist\/\w+\//.test(path),
  });
  for (const name of ["node_modules", "package.json"]) symlinkSync(join(ROOT, name), join(home, "other", name));
  const third = await pidAfterCall({ bin: join(home, "other/dist/cli.cjs") });
  expect(new Set([first, second, third]).size).toBe(3);
  await until(() => hasEnded(second));

  rmSync(stateDir, { recursive: true });
  await until(() => hasEnded(third));
  expect(existsSync(stateDir)).toBe(false);
});

test("a call is judged if the daemon dies in the middle of it, and its hook is stopped if the agent cancels it", async () => {
  const script = "if [ -e started ]; then echo again >&2; exit 2; fi; echo $$ > pid; mv pid started; exec sleep 60";
  const { hook, start, status, workspace } = machine(plugin(script));
  const started = join(workspace, "started");
  const hookPid = async () => (await until(() => existsSync(started))) && Number(readFileSync(started, "utf8"));

  const client = start(["hook", "--dir", "p"], bash("ls"));
  const cancelled = await hookPid();
  client.kill();
  await until(() => hasEnded(cancelled));

  rmSync(started);
  const answer = hook(bash("ls"));
  const orphan = await hookPid();
  process.kill((await status()).pid, "SIGKILL");
  process.kill(orphan);
  expect(denial(await answer)).toBe("again");
});

test("the command judges the call itself with --no-daemon, or if other users could reach the socket", async () => {
  const { hook, folder } = machine(GUARD);
  expect(denial(await hook(bash("forbidden"), ["--dir", "p", "--no-daemon"]))).toBe("refused");
  expect(existsSync(folder)).toBe(false);
  mkdirSync(folder, { recursive: true });
  chmodSync(folder, 0o777);
  expect(denial(await hook(bash("forbidden")))).toBe("refused");
  expect(existsSync(join(folder, "socket"))).toBe(false);
});

test("the start of a session warms the interpreters and modules that its hooks need, and records no run", async () => {
  const files = {
    ...plugin('node "$CLAUDE_PLUGIN_ROOT/g.cjs"; "$CLAUDE_PLUGIN_ROOT/g.wasm"'),
    "p/g.cjs": "process.exit(2)",
  };
  const { hook, status, run, workspace } = machine(files);
  const module = join(workspace, "p/g.wasm");
  cpSync(join(ROOT, "examples/skills/force-push-guard/guard.wasm"), module);
  await hook({ hook_event_name: "SessionStart", session_id: "s1" }, ["--dir", "p", "--executor", "sandbox"]);
  await until(async () => (await status()).warm.includes("javascript"));
  expect((await status()).warm.toSorted()).toEqual([module, "javascript", "shell"]);
  expect(JSON.parse((await run(["hooks", "runs", "--session", "s1", "--json"])).stdout).runs).toEqual([]);
});
