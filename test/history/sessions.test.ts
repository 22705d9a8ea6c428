import { spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { afterEach, describe, expect, test, vi } from "vitest";
import { createSqliteStore } from "../../runtime-node/index.js";
import { createMemoryStore } from "../../src/index.js";
import { BIN, cliIn, ROOT } from "../support/cli.js";
import {
  aghSkill,
  bash,
  configText,
  hookMap,
  memoryRig,
  native,
  nodeRig,
  outcomes,
  prints,
  shell,
  skillText,
} from "../support/rig.js";

const inSession = (session_id, command = "ls") => bash(command, { session_id });
const guard = (handler) => ({ ".claude/skills/a/SKILL.md": skillText("a", { hooks: hookMap(handler) }) });
const alwaysActive = { settings: { skills: { always_active: ["a"] } } };
const decisionIn = async (rig, session) => (await rig.dispatch("PreToolUse", inSession(session))).decision;

afterEach(() => vi.useRealTimers());

describe("a Claude Code skill's hooks", () => {
  test("wake in the session that activates it, outlast prompts, and sleep when it ends", async () => {
    const rig = await nodeRig(guard("exit 2"));
    expect(await decisionIn(rig, "s")).toBe("none");
    await rig.activate("a", { sessionId: "s" });
    await rig.dispatch("UserPromptSubmit", { session_id: "s" });
    expect([await decisionIn(rig, "s"), await decisionIn(rig, "t"), await decisionIn(rig, undefined)]).toEqual([
      "deny",
      "none",
      "none",
    ]);
    await rig.dispatch("SessionEnd", { session_id: "s" });
    expect(await decisionIn(rig, "s")).toBe("none");
  });

  test("sleep after the idle time", async () => {
    const rig = await nodeRig(guard("exit 2"), { settings: { history: { session_idle: "1h" } } });
    await rig.activate("a", { sessionId: "s" });
    vi.useFakeTimers({ now: Date.now() + 3_601_000, toFake: ["Date"] });
    expect(await decisionIn(rig, "s")).toBe("none");
  });

  test("are always live if the operator says so", async () => {
    expect(await decisionIn(await nodeRig(guard("exit 2"), alwaysActive), undefined)).toBe("deny");
  });
});

describe("once", () => {
  const onceHook = (command) => guard({ type: "command", command, once: true });
  const together = (rig, sessions) =>
    Promise.all(sessions.map(async (id) => outcomes(await rig.dispatch("PreToolUse", inSession(id))).join()));

  test("runs once in each session, however many calls come at the same time", async () => {
    const rig = await nodeRig(onceHook("sleep 0.1"), alwaysActive);
    expect((await together(rig, ["s", "s", "s", "t", "t"])).sort()).toEqual(["", "", "", "applied", "applied"]);
  });

  test("is not spent by a failure or a refusal, so a call that comes meanwhile is still guarded", async () => {
    const rig = await nodeRig(
      onceHook("echo >> tries; case $(($(wc -l < tries))) in 1) exit 1;; 2) exit 2;; esac"),
      alwaysActive,
    );
    expect((await together(rig, ["s", "s", "s", "s"])).sort()).toEqual(["", "applied", "denied", "failed"]);
  });

  test("holds across processes", async () => {
    const cli = cliIn({
      ...onceHook("echo ran >> runs; sleep 0.3"),
      "skillrig.toml": '[skills]\nalways_active = ["a"]',
    });
    const start = () =>
      spawn(process.execPath, [BIN, "dispatch", "PreToolUse", "--session", "s"], {
        cwd: cli.workspace,
        env: cli.environment,
        stdio: "ignore",
      });
    expect(await Promise.all([start(), start(), start()].map((child) => once(child, "exit")))).toEqual(
      Array(3).fill([0, null]),
    );
    expect(readFileSync(`${cli.workspace}/runs`, "utf8")).toBe("ran\n");
  });
});

describe("history", () => {
  test("keeps each run of a session, and none of a simulation or of no session", async () => {
    const rig = await memoryRig(
      {},
      { hooks: [native("a", () => ({ deny: true, deny_reason: "no" }), { required: true })] },
    );
    await rig.dispatch("tool.pre_call", inSession("s"));
    await rig.dispatch("tool.pre_call", inSession("s"), { simulate: true });
    await rig.dispatch("tool.pre_call", bash());
    expect((await rig.listRuns({ event: "PreToolUse", since: "1m" })).runs).toEqual([
      {
        id: expect.any(String),
        session_id: "s",
        hook_name: "a",
        event: "tool.pre_call",
        source: "native",
        mode: "sync",
        duration_ms: expect.any(Number),
        outcome: "denied",
        dispatch_depth: 1,
        recorded_at: expect.any(String),
        executor: "native",
        required: true,
        patch_applied: { deny: true, deny_reason: "no" },
        decision: "deny",
        reason: "no",
      },
    ]);
  });

  test("stays within its retention", async () => {
    const rig = await memoryRig({}, { hooks: [native("a", () => {})], settings: { history: { max_runs: 5 } } });
    for (let turn = 0; turn < 20; turn++) await rig.dispatch("tool.pre_call", inSession(`s${turn}`));
    expect((await rig.listRuns()).runs.map((run) => run.session_id)).toEqual(["s15", "s16", "s17", "s18", "s19"]);
  });

  test("never shows a declared variable's value", async () => {
    const env = { KEY: 'hush"hush' };
    const leaks = [
      { ...shell('echo "$KEY" >&2; exit 1'), env },
      { ...prints({ tool_input: { key: env.KEY } }), env },
      shell("cat >&2; exit 1"),
    ];
    const rig = await nodeRig({ ".agh/skills/a/SKILL.md": aghSkill("a", ...leaks) });
    const { payload, runs, explanation } = await rig.dispatch("tool.pre_call", inSession("s"), { explain: true });
    expect(payload.tool_input).toEqual({ key: env.KEY });
    expect(runs[0].error).toContain("[redacted]");
    expect(JSON.stringify([runs, explanation, await rig.listRuns(), rig.listHooks()])).not.toContain("hush");
  });

  test.each([
    ["every call", Object.keys(createMemoryStore())],
    ["writes", ["saveRuns", "mark", "unmark"]],
  ])("a store whose %s fail is reported, and changes no decision", async (_name, calls) => {
    const store = createMemoryStore();
    const onStoreFailure = vi.fn();
    const rig = await nodeRig(guard("exit 2"), { store, onStoreFailure });
    await rig.activate("a", { sessionId: "before" });
    for (const call of calls) store[call] = () => Promise.reject(new Error("disk full"));
    await rig.activate("a", { sessionId: "during" });
    expect([await decisionIn(rig, "before"), await decisionIn(rig, "during"), await decisionIn(rig, "other")]).toEqual([
      "deny",
      "deny",
      "none",
    ]);
    await rig.dispatch("SessionEnd", { session_id: "before" });
    expect(await decisionIn(rig, "before")).toBe("none");
    expect(onStoreFailure).toHaveBeenCalledWith(
      expect.objectContaining({ message: expect.stringContaining("disk full") }),
    );
    expect(rig.diagnostics).toMatchObject([{ code: "store-failed" }]);
  });
});

describe("on the command line", () => {
  const files = { "skillrig.toml": configText({ name: "gate", ...prints({ deny: true }) }) };

  test("a session's runs are kept and filtered, and a simulation makes no file", () => {
    const cli = cliIn(files);
    cli(["dispatch", "tool.pre_call"], inSession("s"));
    expect(existsSync(`${cli.home}/.skillrig`)).toBe(false);
    for (const session of ["s", "s", "t"]) cli(["dispatch", "tool.pre_call", "--session", session], bash());
    const count = (...flags) => cli(["hooks", "runs", "--json", ...flags]).json.runs.length;
    expect([
      count(),
      count("--session", "s", "--outcome", "denied"),
      count("--last", "1"),
      count("--since", "2999-01-01T00:00:00Z"),
    ]).toEqual([3, 2, 1, 0]);
  });

  test("a damaged file is reported and left as it is, and the guard still denies", () => {
    const cli = cliIn({ ...files, "~/.skillrig/state.db": "not a database, but something of the user's" });
    expect(cli(["dispatch", "tool.pre_call", "--session", "s"], bash())).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("state.db"),
    });
    expect(cli(["hooks", "runs"]).status).toBe(1);
    expect(readFileSync(`${cli.home}/.skillrig/state.db`, "utf8")).toContain("the user's");
  });
});

test("two processes share the file, and kill -9 loses no run of an answered dispatch", async () => {
  const { workspace } = cliIn();
  writeFileSync(
    `${workspace}/host.mjs`,
    `import { createNodeRuntime, createSqliteStore } from ${JSON.stringify(`${ROOT}dist/node.js`)};
    const hooks = [{ name: "now", event: "turn.end", mode: "sync", run() {} }, { name: "never", event: "turn.end", run: () => new Promise(() => {}) }];
    const rig = await createNodeRuntime({ dirs: [], hooks, store: createSqliteStore("state.db") });
    for (let turn = 0; turn < 50; turn++) await rig.dispatch("turn.end", { session_id: process.argv[2] });
    process.kill(process.pid, "SIGKILL");`,
  );
  const hosts = ["s", "t"].map((session) =>
    spawn(process.execPath, ["host.mjs", session], { cwd: workspace, stdio: "inherit" }),
  );
  expect(await Promise.all(hosts.map((host) => once(host, "exit")))).toEqual(Array(2).fill([null, "SIGKILL"]));
  vi.useFakeTimers({ now: Date.now() + 60_000, toFake: ["Date"] });
  const store = createSqliteStore(`${workspace}/state.db`);
  const count = async (query) => (await store.listRuns({ limit: 1000, ...query })).runs.length;
  expect([
    await count({ hook: "now", outcome: "applied" }),
    await count({ hook: "never" }),
    await count({ session: "s" }),
  ]).toEqual([100, 100, 100]);
  await store.close();
});
