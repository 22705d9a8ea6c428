import { readFileSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { toClaudeCode } from "../../src/index.js";
import { bash, echoes, hookMap, memoryRig, names, native, nodeRig, outcomes, skillText } from "../support/rig.js";

const SKILL = ".claude/skills/a";
const simulate = { simulate: true, wait: true };
const specific = (hookEventName, fields) => ({ hookSpecificOutput: { hookEventName, ...fields } });

async function through(
  handlers,
  { event = "PreToolUse", as = event, payload = bash(), files = {}, options = {}, matcher } = {},
) {
  const rig = await nodeRig(
    { [`${SKILL}/SKILL.md`]: skillText("a", { hooks: hookMap(handlers, { event, matcher }) }), ...files },
    options,
  );
  return { rig, ...(await rig.dispatch(as, payload, simulate)) };
}

/** What the hook's stdin held. */
async function inputOf(event, as, payload) {
  const { rig } = await through("cat > input.json", { event, as, payload });
  return JSON.parse(readFileSync(`${rig.workspace}/input.json`, "utf8"));
}

describe("exit codes and stdout", () => {
  const ask = echoes(specific("PreToolUse", { permissionDecision: "ask", permissionDecisionReason: "sure?" }));
  test.each([
    ["true", "applied", "none", ""],
    ["echo just a log line", "applied", "none", ""],
    ["echo hot >&2; exit 2", "denied", "deny", "hot"],
    [`${ask}; echo hot >&2; exit 2`, "denied", "deny", "sure?"],
    ["echo '{oops}'; echo hot >&2; exit 2", "denied", "deny", "hot"],
    [`${ask}; exit 1`, "applied", "ask", "sure?"],
    ["exit 1", "failed", "none", ""],
    ["echo '{oops}'", "failed", "none", ""],
    [echoes({ decision: "approve" }), "applied", "allow", ""],
    [echoes({ decision: "block", reason: "old style" }), "denied", "deny", "old style"],
    [echoes(specific("PreToolUse", { permissionDecision: "defer" })), "applied", "defer", ""],
    [echoes({ hookSpecificOutput: { permissionDecision: "allow" } }), "failed", "none", ""],
    [echoes(specific("Stop", { permissionDecision: "allow" })), "failed", "none", ""],
  ])("%s is %s, and decides %s", async (command, outcome, decision, reason) => {
    expect(await through(command)).toMatchObject({ decision, reason, runs: [{ outcome }] });
  });

  test.each([
    echoes({ hookSpecificOutput: { permissionDecision: "deny", permissionDecisionReason: "no" } }),
    echoes({ decision: "deny", reason: "no" }),
    echoes({ permissionDecision: "deny", permissionDecisionReason: "no" }),
    echoes({ deny: true, deny_reason: "no" }),
    `echo starting; ${echoes({ decision: "block", reason: "no" })}`,
  ])("a clear denial in the wrong shape is honoured with a warning: %s", async (command) => {
    expect(await through(command)).toMatchObject({
      decision: "deny",
      reason: "no",
      runs: [{ warnings: [expect.any(String)] }],
    });
  });

  test.each([
    [`echo 'if(a){b()} {"x'; ${echoes({ permissionDecision: "ask" })}`, "ask"],
    [`yes 'if(a){b({"c' | head -n 5000; ${echoes({ decision: "block" })}`, "deny"],
  ])("an objection is found after any amount of logged code: %#", async (command, decision) => {
    expect(await through(command)).toMatchObject({ decision, runs: [{ warnings: [expect.any(String)] }] });
  });

  test("a script that Node finds without its ending can deny", async () => {
    const { rig, decision } = await through("node ${CLAUDE_SKILL_DIR}/no", {
      files: { [`${SKILL}/no.js`]: "process.exit(2)" },
    });
    expect([decision, rig.diagnostics]).toEqual(["deny", []]);
  });

  test("a broken Stop hook is reported, and does not keep the agent from stopping, even under fail_closed", async () => {
    const stop = (stop_hook_active) =>
      through("exit 1", {
        event: "Stop",
        payload: { stop_hook_active },
        options: { settings: { hooks: { fail_closed: true } } },
      });
    const reported = { decision: "none", messages: [expect.stringContaining("exited with code 1")] };
    expect([await stop(false), await stop(true)]).toMatchObject([reported, reported]);
  });

  test("onFailure: block denies on any failure, even beside valid JSON", async () => {
    for (const command of ["echo {}; exit 1", "sleep 30"]) {
      const result = await through({ type: "command", command, onFailure: "block", timeout: 0.5 });
      expect(result).toMatchObject({ decision: "deny", runs: [{ outcome: "failed", required: true }] });
    }
  });

  test.each([
    "python3 ./absent.py",
    "sh absent.sh",
    "cd / && python3 absent.py",
    'true; python3 "$SKILL_DIR/absent.py"',
  ])("a missing script is a failure though its interpreter exits 2: %s", async (command) => {
    expect(await through(command)).toMatchObject({
      decision: "none",
      runs: [{ error: expect.stringMatching(/absent\./) }],
    });
  });

  test("a script that was saved with CRLF fails, and the message says so", async () => {
    const { runs } = await through("./g.sh", { files: { [`${SKILL}/g.sh`]: "#!/bin/sh\r\nexit 2\r\n" } });
    expect(runs).toMatchObject([{ outcome: "failed", error: expect.stringContaining("ends in CRLF") }]);
  });

  test("a missing script is reported at load", async () => {
    const { rig } = await through("python3 ./absent.py");
    expect(rig.diagnostics).toContainEqual(expect.objectContaining({ code: "missing-script", line: 4 }));
  });

  test("deny beats defer beats ask beats allow, whatever the order", async () => {
    const says = (...all) =>
      all.map((each) => echoes(specific("PreToolUse", { permissionDecision: each, permissionDecisionReason: each })));
    expect(await through(says("ask", "allow"))).toMatchObject({ decision: "ask", reason: "ask" });
    expect(await through(says("allow", "defer", "ask"))).toMatchObject({ decision: "defer", reason: "defer" });
  });

  test("competing rewrites are settled by order, and reported", async () => {
    const rewrites = (command) => echoes(specific("PreToolUse", { updatedInput: { command } }));
    const { payload, runs } = await through([`sleep 0.2; ${rewrites("one")}`, rewrites("two")]);
    expect([payload.tool_input, runs[1].warnings]).toEqual([{ command: "two" }, [expect.stringContaining('"a#1"')]]);
  });
});

describe("what each event takes", () => {
  test.each([
    ["SessionStart", ["hello"]],
    ["UserPromptSubmit", ["hello"]],
    ["PreCompact", ["hello"]],
    ["PostToolUse", []],
  ])("plain text on %s gives the context %j", async (event, context) => {
    expect((await through("echo hello", { event, payload: {} })).context).toEqual(context);
  });

  test.each([
    ["Stop", "deny"],
    ["PostToolUse", "deny"],
    ["TeammateIdle", "deny"],
    ["PermissionRequest", "deny"],
    ["SessionStart", "none"],
    ["Notification", "none"],
  ])("exit 2 on %s gives %s", async (event, decision) => {
    expect((await through("exit 2", { event, payload: {} })).decision).toBe(decision);
  });

  test("continue: false refuses what is to come, and lets a stopping agent stop", async () => {
    const halts = [echoes({ continue: false, stopReason: "budget", decision: "block", reason: "go on" }), "true"];
    expect(await through(halts)).toMatchObject({ decision: "deny", halt: "budget", runs: [{}] });
    expect(await through(halts, { event: "Stop", payload: {} })).toMatchObject({
      decision: "none",
      halt: "budget",
      runs: [{}],
    });
  });

  test("a permission that is denied cannot be allowed by a Claude Code hook either", async () => {
    const allows = echoes(specific("PermissionRequest", { decision: { behavior: "allow" } }));
    const result = await through(allows, {
      event: "PermissionRequest",
      as: "permission.request",
      payload: { decision: "deny" },
    });
    expect([result.decision, outcomes(result)]).toEqual(["deny", ["rejected"]]);
  });

  test("a flat list of handlers is read", async () => {
    const rig = await nodeRig({
      [`${SKILL}/SKILL.md`]: skillText("a", { hooks: { Stop: [{ type: "command", command: "exit 2" }] } }),
    });
    expect((await rig.dispatch("turn.end", {}, simulate)).decision).toBe("deny");
  });

  test("an async hook cannot decide, and asyncRewake reaches the host", async () => {
    const onRewake = vi.fn();
    const handler = {
      type: "command",
      command: "echo found one >&2; exit 2",
      asyncRewake: true,
      rewakeMessage: "Review:",
    };
    const result = await through(handler, { options: { onRewake }, payload: bash("ls", { session_id: "s" }) });
    expect(result).toMatchObject({ decision: "none", runs: [{ mode: "async" }] });
    expect(onRewake).toHaveBeenCalledExactlyOnceWith({ sessionId: "s", hook: "a", message: "Review:\nfound one" });
  });
});

describe("a hook's answer comes back out in Claude Code's shape", () => {
  const permission = {
    behavior: "allow",
    updatedInput: { command: "safe" },
    updatedPermissions: [{ type: "setMode" }],
  };
  test.each([
    ["PreToolUse", {}],
    [
      "PreToolUse",
      {
        systemMessage: "hi",
        ...specific("PreToolUse", {
          permissionDecision: "ask",
          permissionDecisionReason: "r",
          updatedInput: { a: 1 },
          additionalContext: "c",
        }),
      },
    ],
    ["PermissionRequest", specific("PermissionRequest", { decision: permission })],
    [
      "PermissionRequest",
      specific("PermissionRequest", { decision: { behavior: "deny", message: "no", interrupt: true } }),
    ],
    ["PermissionDenied", specific("PermissionDenied", { retry: true })],
    [
      "PostToolUse",
      {
        decision: "block",
        reason: "lint",
        ...specific("PostToolUse", { additionalContext: "c", classifierContext: "k" }),
      },
    ],
    ["PostToolUse", specific("PostToolUse", { updatedToolOutput: { stdout: "" } })],
    ["PostToolUse", { decision: "block", reason: "lint", ...specific("PostToolUse", { updatedToolOutput: "masked" }) }],
    [
      "UserPromptSubmit",
      { decision: "block", reason: "no", ...specific("UserPromptSubmit", { suppressOriginalPrompt: true }) },
    ],
    [
      "SessionStart",
      {
        terminalSequence: "bell",
        ...specific("SessionStart", { sessionTitle: "t", watchPaths: ["a"], additionalContext: "c" }),
      },
    ],
    ["Stop", { decision: "block", reason: "go on" }],
    ["Stop", { continue: false, stopReason: "done" }],
    ["Elicitation", specific("Elicitation", { action: "accept", content: { a: 1 } })],
    ["Elicitation", specific("Elicitation", { action: "cancel" })],
    ["MessageDisplay", specific("MessageDisplay", { displayContent: "x" })],
  ])("%s: %j", async (event, answer) => {
    expect(toClaudeCode(bash(), await through(echoes(answer), { event }))).toEqual({ body: answer });
  });

  test("an event that only an exit code refuses says so", async () => {
    const result = await through("echo unfinished >&2; exit 2", { event: "TaskCompleted", payload: {} });
    expect(toClaudeCode({}, result).exitReason).toBe("unfinished");
  });
});

describe("translation", () => {
  test("an AGH payload reaches a Claude Code hook with both dialects' names", async () => {
    const payload = {
      ...bash(),
      session_id: "s",
      workspace: "/w",
      tool_call_id: "c1",
      tool_result: { ok: false },
      mine: 0,
    };
    expect(await inputOf("PostToolUse", "tool.post_call", payload)).toEqual({
      ...payload,
      hook_event_name: "PostToolUse",
      transcript_path: "",
      cwd: "/w",
      tool_use_id: "c1",
      tool_response: { ok: false },
    });
  });

  test.each([
    ["UserPromptSubmit", "input.pre_submit", { message: "hi" }, { prompt: "hi" }],
    ["SessionStart", "session.post_resume", {}, { source: "resume" }],
    ["PreCompact", "context.pre_compact", { reason: "auto" }, { trigger: "auto" }],
    ["PermissionRequest", "permission.request", { tool_call: { kind: "Bash" } }, { tool_name: "Bash" }],
    ["Stop", "PostTurn", {}, { stop_hook_active: false, hook_event_name: "Stop" }],
  ])("a %s hook hears %s", async (event, as, payload, wanted) => {
    expect(await inputOf(event, as, payload)).toMatchObject(wanted);
  });

  test.each([
    [
      "UserPromptSubmit",
      { prompt: "hi" },
      "input.pre_submit",
      ({ message }) => ({ message: `${message}!` }),
      { prompt: "hi!" },
    ],
    [
      "PostToolUse",
      { tool_response: 1 },
      "tool.post_call",
      ({ tool_result }) => ({ tool_result: tool_result + 1 }),
      { tool_response: 2 },
    ],
    [
      "SessionStart",
      { source: "resume", cwd: "/a" },
      "session.post_resume",
      ({ workspace }) => ({ workspace: `${workspace}/b` }),
      { source: "resume", cwd: "/a/b" },
    ],
  ])("an AGH patch on %s comes back in the caller's shape", async (as, payload, event, run, wanted) => {
    const rig = await memoryRig({}, { hooks: [native("n", run, { event })] });
    expect((await rig.dispatch(as, payload)).payload).toEqual(wanted);
  });
});

describe("the command line and its environment", () => {
  const gate = { [`${SKILL}/gate.sh`]: '#!/bin/sh\necho "ran with $#" >&2\nexit 2\n' };
  test.each([
    "${CLAUDE_SKILL_DIR}/gate.sh",
    "sh $SKILL_DIR/gate.sh",
    '"${CLAUDE_PLUGIN_ROOT}"/gate.sh',
    "'${CLAUDE_SKILL_DIR}/gate.sh'",
    "bash -c 'sh ${CLAUDE_SKILL_DIR}/gate.sh'",
    "${CLAUDE_SKILL_DIR:-.}/gate.sh",
    "[ -f ./gate.sh ] && ./gate.sh",
    { type: "command", command: "sh", args: ["${CLAUDE_SKILL_DIR}/gate.sh"] },
  ])("%j finds the skill's script, in a path with a space", async (handler) => {
    expect((await through(handler, { files: gate })).reason).toBe("ran with 0");
  });

  test("the tool's input is one word of data", async () => {
    const payload = bash("$(touch pwned) * `id`; ' \"");
    expect((await through("./gate.sh $TOOL_INPUT", { files: gate, payload })).reason).toBe("ran with 1");
    const { reason } = await through('printf "%s %s" "$TOOL_NAME" "$TOOL_INPUT" >&2; exit 2', { payload });
    expect(reason).toBe(`Bash ${JSON.stringify(payload.tool_input)}`);
  });

  test("an input too large for the environment is left out, with a warning, and still comes on stdin", async () => {
    const result = await through('echo "${#TOOL_INPUT} $(wc -c)" >&2; exit 2', { payload: bash("é".repeat(70_000)) });
    expect(result).toMatchObject({
      reason: expect.stringMatching(/^0 +140\d{3}$/),
      runs: [{ warnings: [expect.stringContaining("TOOL_INPUT"), expect.stringMatching(/^It .*TOOL_INPUT/)] }],
    });
  });

  test("the operator can pass more variables", async () => {
    const options = { env: { TEAM_ID: "seven", OTHER: "x" }, settings: { hooks: { pass_env: ["TEAM_*"] } } };
    expect((await through('echo "$TEAM_ID$OTHER" >&2; exit 2', { options })).reason).toBe("seven");
  });

  test("a hook runs in the runtime's workspace, whatever the payload names", async () => {
    const { rig, reason } = await through("pwd >&2; exit 2", { payload: bash("ls", { cwd: "/" }) });
    expect(reason).toBe(rig.workspace);
  });
});

describe("matchers", () => {
  const rigWith = (matcher, handler = "true", event = "PreToolUse") =>
    memoryRig({ [`${SKILL}/SKILL.md`]: skillText("a", { hooks: hookMap(handler, { matcher, event }) }) });
  const fires = async (rig, payload, event = "PreToolUse") =>
    names(await rig.dispatch(event, payload, { simulate: true, replies: { a: {} } })).length === 1;

  test.each([
    ["*", "Bash", true],
    ["Edit", "NotebookEdit", false],
    ["Edit.*", "NotebookEdit", true],
    ["Read, Edit | Write", "Write", true],
    ["Task", "Agent", true],
    ["^Task$", "Agent", true],
    ["Task.*", "Agent", true],
    ["Agent", "Task", true],
    ["^(?!Task$).*", "Task", false],
    ["Bash|bash|BashOutput|TaskStop", "TaskStop", true],
    ["^mcp__[a-z, ]{1,9}__ ?push", "mcp__git__push", true],
    ["mcp__git__.*", "mcp__git__push", true],
    ["^(?!Read$|Grep$).*", "Read", false],
    ["^(?!Read$|Grep$).*", "Reader", true],
    ["(a+)+$", `${"a".repeat(5000)}!`, false],
  ])("%j on case %# is right", async (matcher, tool_name, expected) => {
    const rig = await rigWith(matcher);
    expect([await fires(rig, { tool_name }), rig.diagnostics]).toEqual([expected, []]);
  });

  test.each([
    ["Bash(make:*)", "PreToolUse", /"if"/],
    ["Edit(*.ts)", "PreToolUse", /"if"/],
    ["bash", "PreToolUse", /"Bash"/],
    ["mcp__git", "PreToolUse", /mcp__git__\.\*/],
    ["Edit｜Write", "PreToolUse", /ASCII/],
    ["Edit Write", "PreToolUse", /Put \|/],
    ['tool == "Bash" && tool_input.command matches "make"', "PreToolUse", /not an expression/],
    ['tool == "Edit" || tool == "Write"', "PreToolUse", /"if"/],
    ["Bsah", "PreToolUse", /"Bash"/],
    ["^(Edit|Wrte)$", "PreToolUse", /"Write"/],
    ["^bash$", "PreToolUse", /"Bash"/],
    ["Edit, Write.*", "PreToolUse", /no spaces/],
    ["/Bash/", "PreToolUse", /slashes/],
    ["start", "SessionStart", /"startup"/],
    ["anything", "Stop", /Remove the matcher/],
  ])("%j on %s gets a warning", async (matcher, event, hint) => {
    const { diagnostics } = await rigWith(matcher, "true", event);
    expect(diagnostics).toMatchObject([
      { severity: "warning", code: "dead-matcher", hint: expect.stringMatching(hint) },
    ]);
  });

  test("SessionStart's matcher tells a start from a resumption", async () => {
    const rig = await rigWith("resume", "true", "SessionStart");
    expect([await fires(rig, {}, "session.post_create"), await fires(rig, {}, "session.post_resume")]).toEqual([
      false,
      true,
    ]);
  });

  test("a path in if holds in the caller's own folder, which a gateway does not share", async () => {
    const rig = await rigWith("Read", { type: "command", command: "true", if: "Read(.env)" });
    const reads = (name) =>
      fires(rig, { cwd: "/dev1/app", tool_name: "Read", tool_input: { file_path: `/dev1/app/${name}` } });
    expect([await reads(".env"), await reads("a.ts")]).toEqual([true, false]);
  });

  test("Bash fits SkillKit's Shell", async () => {
    expect(await fires(await rigWith("Bash"), { tool: "Shell", input: { command: "ls" } })).toBe(true);
  });

  test("if holds when any part of a command fits", async () => {
    const rig = await rigWith("Bash", { type: "command", command: "true", if: "Bash(git push *)" });
    const commands = ["git push origin", "make && A=1 git push", "echo $(git push)", "git pull"];
    expect(await Promise.all(commands.map((command) => fires(rig, bash(command))))).toEqual([true, true, true, false]);
  });
});

describe("declarations", () => {
  const load = (hooks) => memoryRig({ [`${SKILL}/SKILL.md`]: skillText("a", { hooks }) });

  test.each([
    [{ PreToolUsee: [] }, /Did you mean "PreToolUse"/],
    [hookMap({ type: "comand", command: "x" }), /Did you mean "command"/],
    [hookMap({ type: "command" }), /"command" is missing/],
    [hookMap({ type: "command", command: "x", timeout: "soon" }), /not a valid timeout/],
    [hookMap({ type: "http", url: "file:///etc/passwd" }), /http or https/],
    [hookMap("x", { matcher: "(a)\\1" }), /regular expression/],
    [{ PreToolUse: ["./x.sh"] }, /must be a map/],
    [["./x.sh"], /must be a map from events/],
  ])("%j fails its skill", async (hooks, said) => {
    const rig = await load(hooks);
    expect(rig.listSkills()).toEqual([]);
    expect(rig.diagnostics.map(({ line, message, hint }) => `${line} ${message} ${hint}`).join()).toMatch(
      new RegExp(`4 .*${said.source}`),
    );
  });

  test.each([
    [{ SomethingEntirelyNew: [] }, "unknown-event"],
    [hookMap({ type: "command", command: "x", timeout: 7000 }), "suspect-timeout"],
    [hookMap({ type: "command", command: "x", onse: true }), "unknown-hook-field"],
    [hookMap({ type: "prompt", prompt: "Safe?" }), "missing-handler"],
  ])("%j loads with a warning", async (hooks, code) => {
    const rig = await load(hooks);
    expect([rig.listSkills().length, rig.diagnostics]).toMatchObject([1, [{ severity: "warning", code }]]);
  });

  test("a timeout counts seconds, and is 60 by default", async () => {
    const rig = await load(hookMap([{ type: "command", command: "x", timeout: 7 }, "y"]));
    expect(rig.listHooks().map(({ timeout_ms }) => timeout_ms)).toEqual([7000, 60_000]);
  });
});
