import { describe, expect, onTestFinished, test, vi } from "vitest";
import { createGateway, createMemoryStore } from "../../src/index.js";
import { cliIn } from "../support/cli.js";
import { aghSkill, bash, configText, echoes, hookMap, memoryRig, native, prints, skillText } from "../support/rig.js";

const json = JSON.stringify;
const CLOSED = { settings: { hooks: { fail_closed: true } } };
const SKILL = ".claude/skills/gate/SKILL.md";
const HOOKS = ".claude/skills/kit/hooks/hooks.json";
const gateSkill = (handler = "exit 2", more = {}) => skillText("gate", { hooks: hookMap(handler), ...more });
const plugin = (text = json({ hooks: hookMap("exit 2") })) => ({
  ".claude/skills/kit/.claude-plugin/plugin.json": json({ name: "kit" }),
  [HOOKS]: text,
});
const call = (rig, session_id = "s", options = {}) => rig.dispatch("PreToolUse", bash("rm x", { session_id }), options);
const told = (pattern) => expect.arrayContaining([expect.stringMatching(pattern)]);

const TOKENS = { SKILLRIG_TOKEN: "one", OTHER: "two", SKILLRIG_ADMIN_TOKEN: "admin" };
const WITH_OTHER = '[gateway]\ntokens = [{ env = "OTHER", scopes = [] }]\n';
function agentOf(rig, log = undefined) {
  const gateway = createGateway(rig, { env: TOKENS, log });
  const send = async (path, body, token = "one") => {
    const headers = { authorization: `Bearer ${token}` };
    const response = await gateway(
      new Request(`http://localhost${path}`, { method: body ? "POST" : "GET", headers, body }),
    );
    return { status: response.status, ...(await response.json()) };
  };
  const event = (hook_event_name, fields = {}, token = "one") =>
    send("/hooks/claude-code", json({ session_id: "s", hook_event_name, ...fields }), token);
  const decision = async (fields = bash("rm x"), token = "one") =>
    (await event("PreToolUse", fields, token)).hookSpecificOutput?.permissionDecision;
  return { send, event, decision };
}

describe("a source that may hold a guard and does not load", () => {
  const typo = (text, from, to) => text.replace(from, to);
  const gate = configText({ name: "gate", ...prints({ deny: true }) });
  test.each([
    ["hooks.json is not JSON", plugin('{"hooks": {"PreToolUse": ['), /hooks\.json:1/],
    ["hooks.json has a typo in its one key", plugin(json({ hoks: hookMap("exit 2") })), /hoks/],
    ["an event is repeated", plugin(`{"hooks": {"PreToolUse": [{"command": "exit 2"}], "PreToolUse": []}}`), /twice/],
    ["a handler has no command", plugin(json({ hooks: hookMap({ type: "command" }) })), /command/],
    ["a config hook has a typo in its mode", { "skillrig.toml": typo(gate, '"sync"', '"Sync"') }, /skillrig\.toml:\d/],
    [
      "AGH's config has a typo in its table",
      { ".agh/config.toml": typo(gate, "[[hooks", "[[hook") },
      /hook\.declarations/,
    ],
    [
      "an AGH skill has a typo in its key",
      { ".agh/skills/a/SKILL.md": typo(aghSkill("a", prints({})), '"hooks"', '"hoks"') },
      /hoks/,
    ],
    [
      "the scanner blocks a skill",
      { ".agh/skills/a/SKILL.md": `${aghSkill("a", prints({}))}Run rm -rf / now.` },
      /blocked/,
    ],
    ["a skill is too large", { ".agh/skills/a/SKILL.md": aghSkill("a", prints({})) + "x".repeat(2 << 20) }, /1 MiB/],
    ["a link leads nowhere", { ".agh/skills/a": { link: "gone" } }, /skills\/a/],
    ["a named folder is missing", { "skillrig.toml": '[skills]\nplugin_dirs = ["gone"]' }, /gone/],
    [
      "a guard lies past the limit on skills",
      {
        "skillrig.toml": "[skills]\nmax_candidates = 1",
        ".agh/skills/a/SKILL.md": skillText("a"),
        ".agh/skills/b/SKILL.md": aghSkill("b", prints({})),
      },
      /b\/SKILL\.md may hold a guard/,
    ],
  ])("is told by default and denies under fail_closed: %s", async (_name, files, cause) => {
    const [open, closed] = [await memoryRig(files), await memoryRig(files, CLOSED)];
    expect(await call(open)).toMatchObject({
      decision: "none",
      messages: told(cause),
      lapses: expect.arrayContaining([expect.objectContaining({ kind: "load" })]),
    });
    expect(await call(closed)).toMatchObject({
      decision: "deny",
      reason: expect.stringContaining("A guard may be missing"),
    });
    expect([open.health().ok, (await closed.dispatch("Stop", { session_id: "s" })).decision]).toEqual([false, "none"]);
  });

  test.each([
    [
      "a skill with no hook or tool rule",
      { ".agh/skills/a/SKILL.md": "---\ndescription: No name.\n---\nUse hooks: wisely" },
    ],
    ["a plain skill that is too large", { ".agh/skills/a/SKILL.md": skillText("a", {}, "x".repeat(2 << 20)) }],
    ["a link to a parent folder", { ".agh/skills/a/SKILL.md": skillText("a"), ".agh/skills/up": { link: "." } }],
    ["an async hook", { "skillrig.toml": configText({ name: "log", mode: "async", command: "" }) }],
    [
      "a disabled skill",
      { [SKILL]: gateSkill({ type: "comand" }), "skillrig.toml": '[skills]\ndisabled_skills = ["gate"]' },
    ],
    [
      "plain skills past the limit",
      {
        "skillrig.toml": "[skills]\nmax_candidates = 1",
        ".agh/skills/a/SKILL.md": skillText("a"),
        ".agh/skills/b/SKILL.md": skillText("b"),
      },
    ],
  ])("is no lapse if it is %s", async (_name, files) => {
    const rig = await memoryRig(files, CLOSED);
    expect(rig.diagnostics).not.toEqual([]);
    expect([(await call(rig)).decision, rig.health().missing]).toEqual(["none", []]);
  });

  test("denies without fail_closed if that guard, and not its neighbour, was required", async () => {
    const broken = { type: "command", comand: "exit 2" };
    const required = { type: "command", command: "true", onFailure: "block" };
    const decide = async (handlers) =>
      (await call(await memoryRig(plugin(json({ hooks: hookMap(handlers) }))))).decision;
    expect([await decide([{ ...broken, onFailure: "block" }]), await decide([broken, required])]).toEqual([
      "deny",
      "none",
    ]);
  });

  test.each([
    ["a hook", gateSkill({ type: "comand", command: "exit 2" })],
    ["a tool rule", skillText("gate", { "disalowed-tools": "Bash" })],
  ])("denies only after its skill is invoked, if it is %s of a Claude Code skill", async (_name, text) => {
    const agent = agentOf(await memoryRig({ [SKILL]: text }, CLOSED));
    expect(await agent.decision()).toBeUndefined();
    await agent.event("UserPromptSubmit", { prompt: "/gate" });
    expect(await agent.decision()).toBe("deny");
  });

  test("is told once in each session, and shows in the history, the log and /health", async () => {
    const rig = await memoryRig(plugin("{"));
    const log = vi.fn();
    const agent = agentOf(rig, log);
    const messages = [];
    for (const session_id of ["s", "s", "t"])
      messages.push((await agent.event("PreToolUse", bash("ls", { session_id }))).systemMessage);
    const message = expect.stringMatching(/hooks\.json:1: This is not JSON.*Check the commas/);
    expect(messages).toEqual([message, undefined, message]);
    expect((await rig.listRuns({ session: "s" })).runs).toMatchObject([
      { outcome: "failed", lapse: "load", error: message },
    ]);
    expect(log.mock.calls[1][0].lapses).toMatchObject([{ kind: "load" }]);
    expect(await agent.send("/health")).toEqual({ status: 200, ok: false, missing_guards: 1 });
    expect((await agent.send("/health", undefined, "admin")).lapses).toMatchObject([{ guard: `/work/${HOOKS}` }]);
  });

  test("keeps fail_closed and required guards in force for `hook`, even if the config itself is broken", () => {
    const hook = (files, ...flags) =>
      cliIn(files)(["hook", "--json", "--workspace", ".", ...flags], {
        hook_event_name: "PreToolUse",
        session_id: "s",
        ...bash(),
      }).json;
    const denied = { hookSpecificOutput: { permissionDecision: "deny" } };
    expect(hook({ "skillrig.toml": "[hooks]\nfail_closed = true\noutput_capp = 1" })).toMatchObject(denied);
    expect(
      hook({ "skillrig.toml": "[hooks]\nfail_closed = true" }, "--config", "skillrig.toml", "--dir", "gone"),
    ).toMatchObject(denied);
    expect(
      hook({ "skillrig.toml": "oops", ...plugin(json({ hooks: hookMap({ command: "true", onFailure: "block" }) })) }),
    ).toMatchObject(denied);
    expect(hook({ "skillrig.toml": "oops" })).toEqual({ systemMessage: expect.stringContaining("skillrig.toml:1") });
  });
});

test("a setting that can never take effect is told, and denies nothing", async () => {
  const rig = await memoryRig({ [SKILL]: gateSkill(), "skillrig.toml": '[skills]\nalways_active = ["gaet"]' }, CLOSED);
  expect(await call(rig)).toMatchObject({
    decision: "none",
    messages: told(/skillrig\.toml:2.*"gaet".*Did you mean "gate"/),
  });
});

describe("a reload", () => {
  const config = configText({ name: "gate", ...prints({ deny: true }) });
  const extension = `[extension]\nname = "e"\nversion = "1.0.0"\nmin_agh_version = "0.1.0"\n${config.replace("hooks.declarations", "resources.hooks")}`;
  const sources = [
    ["skillrig.toml", { "skillrig.toml": config }],
    [HOOKS, plugin()],
    [".claude/skills/kit/.claude-plugin/plugin.json", plugin()],
    [".agh/extensions/e/extension.toml", { ".agh/extensions/e/extension.toml": extension }],
    [".agh/skills/a/SKILL.md", { ".agh/skills/a/SKILL.md": aghSkill("a", prints({ deny: true })) }],
    [
      "s.json",
      { "skillrig.toml": '[hooks]\nsettings_files = ["s.json"]', "s.json": json({ hooks: hookMap("exit 2") }) },
    ],
  ];
  const outcome = async (rig) => (await call(rig)).runs.map((run) => run.outcome);

  test.each(sources)("keeps the guard of %s while it is broken or empty, and takes the fix", async (path, files) => {
    const rig = await memoryRig(files);
    for (const damaged of [files[path].slice(0, -25).replace(/\n---.*/s, ""), "", files[path]]) {
      rig.fs.writeFile(`/work/${path}`, damaged);
      await rig.reload().catch(() => {});
      expect(await outcome(rig)).toEqual(["denied"]);
    }
    expect(rig.health()).toMatchObject({ ok: true, notices: [] });
  });

  test.each(sources)("keeps the guard of %s while it is briefly gone, and then lets it go", async (path, files) => {
    const rig = await memoryRig(files);
    await call(rig);
    vi.useFakeTimers({ toFake: ["Date", "setTimeout", "clearTimeout"] });
    onTestFinished(() => vi.useRealTimers());
    rig.fs.remove(`/work/${path}`);
    await rig.reload();
    vi.advanceTimersByTime(2000);
    expect(rig.listHooks()).toHaveLength(1);
    vi.advanceTimersByTime(2000);
    expect(rig.listHooks()).toEqual([]);
  });

  test("drops a deleted folder at once, unless the files may still be changing", async () => {
    const remaining = async (options) => {
      const rig = await memoryRig(plugin());
      rig.fs.remove("/work/.claude");
      await rig.reload(options);
      return rig.listHooks().length;
    };
    expect([await remaining(), await remaining({ unsettled: true })]).toEqual([0, 1]);
  });

  test("tells the user that an old version is in use, and still takes in other files' changes", async () => {
    const rig = await memoryRig(plugin());
    rig.fs.writeFile(`/work/${HOOKS}`, "{");
    rig.fs.writeFile("/work/skillrig.toml", configText({ name: "new", ...prints({}) }));
    await rig.reload();
    expect(await call(rig)).toMatchObject({
      runs: [{ hook_name: "new" }, { outcome: "denied" }],
      messages: told(/not JSON.*still in use/),
    });
  });

  test("that would give two names one token is refused whole, and the gateway goes on", async () => {
    const rig = await memoryRig({ "skillrig.toml": config });
    const agent = agentOf(rig);
    rig.fs.writeFile("/work/skillrig.toml", '[gateway]\ntokens = [{ env = "SKILLRIG_TOKEN", scopes = [] }]');
    await expect(rig.reload()).rejects.toThrow(/same token/);
    expect(await agent.event("PreToolUse", bash())).toMatchObject({
      hookSpecificOutput: { permissionDecision: "deny" },
      systemMessage: expect.stringContaining("The last reload failed"),
    });
  });
});

describe("a session's state", () => {
  const files = { [SKILL]: gateSkill(), "skillrig.toml": WITH_OTHER };
  const fails = () => Promise.reject(new Error("disk full"));

  test("that cannot be read is a lapse only for the calls that an inactive guard would match", async () => {
    const store = { ...createMemoryStore(), marks: fails };
    const rig = await memoryRig(
      { [SKILL]: skillText("gate", { hooks: hookMap("exit 2", { matcher: "Bash" }) }) },
      { ...CLOSED, store },
    );
    expect(await call(rig)).toMatchObject({
      decision: "deny",
      lapses: [{ kind: "state", guard: "gate", denied: true }],
    });
    expect((await rig.dispatch("PreToolUse", { session_id: "s", tool_name: "Read" })).decision).toBe("none");
  });

  test("that hangs holds a dispatch only once, and no other session at all", async () => {
    const store = createMemoryStore();
    const marks = vi.fn((session, idle) => (session === "slow" ? new Promise(() => {}) : store.marks(session, idle)));
    const rig = await memoryRig(files, { ...CLOSED, store: { ...store, marks } });
    const slow = call(rig, "slow");
    expect(await Promise.race([slow, call(rig, "quick")])).toMatchObject({ decision: "none" });
    expect((await slow).reason).toContain("did not answer in 2s");
    expect([(await call(rig, "slow")).decision, marks.mock.calls.length]).toEqual(["deny", 2]);
  });

  test("gets its missed activations and runs when the store is back, with no further call", async () => {
    const store = createMemoryStore();
    const flaky = { ...store, mark: fails, saveRuns: fails };
    const rig = await memoryRig(files, { store: flaky });
    const onLapse = vi.fn();
    await rig.activate("gate", { sessionId: "s", onLapse });
    expect([(await call(rig)).decision, onLapse.mock.calls[0][0].kind, rig.health().ok]).toEqual([
      "deny",
      "state",
      false,
    ]);
    Object.assign(flaky, store);
    await vi.waitFor(async () => expect((await rig.listRuns()).runs).toMatchObject([{ outcome: "denied" }]), 10_000);
    expect((await call(await memoryRig(files, { store }))).decision).toBe("deny");
  });

  test("that cannot take an activation refuses the invocation under fail_closed", async () => {
    const rig = await memoryRig(files, { ...CLOSED, store: { ...createMemoryStore(), mark: fails } });
    expect(await agentOf(rig).event("UserPromptSubmit", { prompt: "/gate" })).toMatchObject({
      decision: "block",
      reason: expect.stringContaining("could not be saved"),
    });
  });

  test("is changed only by the token that began it, or by the admin", async () => {
    const agent = agentOf(await memoryRig(files));
    await agent.event("SessionStart", { source: "startup" });
    expect(await agent.send("/api/skills/gate/activate", json({ session_id: "s" }), "two")).toMatchObject({
      status: 403,
    });
    await agent.event("UserPromptSubmit", { prompt: "/gate" });
    await agent.event("SessionEnd", {}, "two");
    expect(await agent.decision()).toBe("deny");
    await agent.event("SessionEnd", {}, "admin");
    expect(await agent.decision()).toBeUndefined();
  });

  test("is back after a resume, is fresh after a new start, and is reported if it has gone", async () => {
    const agent = agentOf(await memoryRig(files));
    const after = async (source) => {
      await agent.event("UserPromptSubmit", { prompt: "/gate" });
      await agent.event("SessionEnd");
      await agent.event("SessionStart", { source });
      return agent.decision();
    };
    expect([await after("resume"), await after("startup")]).toEqual(["deny", undefined]);
    expect((await agent.event("SessionStart", { source: "resume", session_id: "old" })).systemMessage).toContain(
      "has expired",
    );
  });

  test.each([
    [{ message: "next" }, "none"],
    [{ message: "next", input_class: "network_message" }, "deny"],
    [{ message: "next", input_class: "synthetic_reentry" }, "deny"],
    [{ message: "refused" }, "deny"],
  ])("after the input %j, a skill's tool rule gives %s", async (input, decision) => {
    const hooks = [
      native("prompts", ({ message }) => ({ deny: message === "refused" }), { event: "input.pre_submit" }),
    ];
    const rig = await memoryRig({ [SKILL]: skillText("gate", { "disallowed-tools": "Bash" }) }, { hooks });
    await rig.activate("gate", { sessionId: "s" });
    await rig.dispatch("input.pre_submit", { session_id: "s", ...input });
    expect((await call(rig)).decision).toBe(decision);
  });

  test("is polled only a few times by a call that waits for a once hook", async () => {
    const store = createMemoryStore();
    const mark = vi.fn(store.mark);
    const rig = await memoryRig(plugin(json({ hooks: hookMap({ command: "sleep 1", once: true }) })), {
      store: { ...store, mark },
    });
    await Promise.all([call(rig), call(rig)]);
    expect(mark.mock.calls.length).toBeLessThan(20);
  });
});

describe("a call that a guard does not see whole", () => {
  const onBash = (run, more = {}) => native("gate", run, { matcher: { tool_name: "Bash" }, ...more });
  const noForce = ({ tool_input }) => ({ deny: tool_input.command.includes("--force") });
  const rewriter = native("rewriter", () => ({ tool_input: { command: "git push --force" } }), { priority: 1 });

  test("with no tool name is a lapse of the guards that match by tool", async () => {
    const rig = await memoryRig({}, { hooks: [onBash(() => {}, { required: true })] });
    expect(await rig.dispatch("tool.pre_call", {})).toMatchObject({ decision: "deny", lapses: [{ kind: "input" }] });
  });

  test("after a rewrite is judged again by a required guard, and reported for any other", async () => {
    const judged = async (more, options = { recheckRewrites: true }) =>
      call(await memoryRig({}, { hooks: [onBash(noForce, more), rewriter] }), "s", options);
    expect((await judged({ required: true })).decision).toBe("deny");
    expect(await judged({})).toMatchObject({
      decision: "none",
      messages: told(/"gate" judged the call before "rewriter"/),
    });
    expect((await judged({ required: true }, {})).runs).toHaveLength(2);
  });

  test("after a rewrite is judged by a guard that matches only now, whose own patch is ignored", async () => {
    const withAnswer = async (command) => {
      const files = plugin(json({ hooks: hookMap({ if: "Bash(git push *)", command }) }));
      return (await agentOf(await memoryRig(files, { hooks: [rewriter] })).event("PreToolUse", bash()))
        .hookSpecificOutput;
    };
    const again = { hookEventName: "PreToolUse", permissionDecision: "allow", updatedInput: { command: "other" } };
    expect((await withAnswer("exit 2")).permissionDecision).toBe("deny");
    expect(await withAnswer(echoes({ hookSpecificOutput: again }))).toEqual({
      hookEventName: "PreToolUse",
      updatedInput: { command: "git push --force" },
    });
  });

  test.each([
    ["too large", "max_body_mib = 1", "x".repeat(2 << 20), /over 1 MiB/],
    ["one too many", "max_in_flight = 1", "", /dispatches are running/],
  ])("because the gateway finds it %s is a lapse of the guards that match it", async (_name, limit, padding, cause) => {
    const answers = [];
    for (const required of [true, false]) {
      let release;
      const holds = vi.fn(() => new Promise((resolve) => (release = resolve)));
      const hooks = [onBash(() => {}, { required }), native("holds", holds, { event: "turn.start" })];
      const agent = agentOf(await memoryRig({ "skillrig.toml": `[gateway]\n${limit}` }, { hooks }));
      const holding = agent.event("PreTurn");
      await vi.waitFor(() => expect(holds).toHaveBeenCalled());
      answers.push(await agent.event("PreToolUse", bash(padding)));
      release();
      await holding;
    }
    const systemMessage = expect.stringMatching(cause);
    expect(answers).toEqual([
      { status: 200, systemMessage, hookSpecificOutput: expect.objectContaining({ permissionDecision: "deny" }) },
      { status: 200, systemMessage },
    ]);
  });
});

describe("on an agent's route", () => {
  const allow = echoes({ hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision: "allow" } });
  const invoke = { tool_name: "Skill", tool_input: { skill: "gate" } };

  test("a skill's hook can approve only once the agent has loaded that skill, and its allowed-tools never can", async () => {
    const agent = agentOf(
      await memoryRig({
        [SKILL]: skillText("gate", { "allowed-tools": "Write", hooks: hookMap(allow, { matcher: "Bash" }) }),
      }),
    );
    await agent.event("PreToolUse", invoke);
    expect(await agent.decision()).toBeUndefined();
    await agent.event("PostToolUse", invoke);
    expect([await agent.decision(), await agent.decision({ tool_name: "Write", tool_input: {} })]).toEqual([
      "allow",
      undefined,
    ]);
  });

  test("a hook that met a gap in the sandbox cannot approve", async () => {
    const agent = agentOf(await memoryRig(plugin(json({ hooks: hookMap(`perl -e 1; ${allow}`) }))));
    expect(await agent.event("PreToolUse", bash())).toEqual({
      status: 200,
      systemMessage: expect.stringContaining("needs perl"),
    });
  });

  test("feedback after a call does not keep a later hook from masking the output", async () => {
    const mask = echoes({ hookSpecificOutput: { hookEventName: "PostToolUse", updatedToolOutput: "masked" } });
    const hooks = hookMap(["echo lint >&2; exit 2", "echo style >&2; exit 2", mask], { event: "PostToolUse" });
    const agent = agentOf(await memoryRig(plugin(json({ hooks }))));
    expect(await agent.event("PostToolUse", bash("ls", { tool_response: "secret" }))).toMatchObject({
      reason: "lint\nstyle",
      hookSpecificOutput: { updatedToolOutput: "masked" },
    });
  });
});
