import { describe, expect, test, vi } from "vitest";
import { bash, echoes, hookMap, memoryRig, nodeRig, skillText } from "../support/rig.js";

const simulate = { simulate: true };

describe("the marketplace's pre-tool-call", () => {
  const through = async (command) =>
    (
      await nodeRig({ ".claude/skills/a/SKILL.md": skillText("a", { hooks: { "pre-tool-call": { command } } }) })
    ).dispatch("PreToolUse", bash(), simulate);

  test.each([
    ["true", "applied"],
    ["exit 1", "denied"],
    ["exit 42", "denied"],
    ["${CLAUDE_PLUGIN_ROOT}/absent.sh", "failed"],
    ["kill -KILL $$", "failed"],
  ])("%s is %s", async (command, outcome) => {
    expect((await through(command)).runs).toMatchObject([{ outcome }]);
  });
});

describe("SkillKit", () => {
  const through = async (command, { event = "PreToolUse", as = event, payload = bash(), matcher } = {}) => {
    const rig = await nodeRig({
      ".claude/skills/a/SKILL.md": skillText("shop:a", { hooks: hookMap(command, { event, matcher }) }),
    });
    // No simulation and no activation: these hooks are live while the skill is enabled.
    return rig.dispatch(as, payload);
  };

  test.each([
    ["echo out; echo err >&2; exit 2", "denied", "deny", "out\nerr"],
    [echoes({ decision: "deny", reason: "no" }), "denied", "deny", "no"],
    [echoes({ decision: "allow" }), "applied", "none", ""],
    [echoes({ decision: "suspend" }), "applied", "defer", ""],
    ["echo a note", "applied", "none", ""],
    ["exit 1", "failed", "none", ""],
  ])("%s is %s", async (command, outcome, decision, reason) => {
    expect(await through(command)).toMatchObject({ decision, reason, runs: [{ outcome }] });
  });

  test("HOOK_INPUT has the event under SkillKit's names too", async () => {
    const { reason } = await through('printf %s "$HOOK_INPUT"; exit 2', { as: "tool.pre_call" });
    expect(JSON.parse(reason)).toMatchObject({
      ...bash(),
      tool: "Bash",
      input: { command: "ls" },
      hook_event_name: "PreToolUse",
    });
  });

  test.each([
    ["PreToolUse", "as", "PreToolUse", bash(), 1],
    ["PreToolUse", "^shell$", "PreToolUse", bash(), 1],
    ["PreToolUse", "read", "PreToolUse", bash(), 0],
    ["PreToolUse", "bash", "PreToolUse", { tool: "Bash" }, 1],
    ["PreSubagent", "^rev", "spawn.pre_create", { agent_name: "Reviewer" }, 1],
    ["PreLlmRequest", "opus", "PreLlmRequest", { model: "haiku" }, 0],
    ["PreTurn", "main", "turn.start", { agent_name: "main" }, 1],
  ])("on %s the matcher %j is a regex that ignores case", async (event, matcher, as, payload, ran) => {
    expect((await through("exit 2", { event, matcher, as, payload })).runs).toHaveLength(ran);
  });

  test("what a Post hook says is ignored, and the run says so", async () => {
    expect(await through("exit 2", { event: "PostTurn", as: "Stop", payload: {} })).toMatchObject({
      decision: "none",
      runs: [{ warnings: [expect.stringContaining("ignores")] }],
    });
  });
});

describe("handlers that the host runs", () => {
  const through = async (handler, delegate) =>
    (
      await memoryRig({ ".claude/skills/a/SKILL.md": skillText("a", { hooks: hookMap(handler) }) }, { delegate })
    ).dispatch("PreToolUse", bash("$&"), simulate);

  test.each(["prompt", "agent"])("a %s gets the event as JSON, and its no is a denial", async (type) => {
    const delegate = vi.fn(async () => ({ ok: false, reason: "risky" }));
    const result = await through({ type, prompt: "Judge $ARGUMENTS now", model: "small" }, delegate);
    expect(result).toMatchObject({ decision: "deny", reason: "risky", runs: [{ executor: type }] });
    expect(delegate.mock.calls[0][0]).toMatchObject({
      type,
      model: "small",
      prompt: expect.stringMatching(/^Judge \{.*"command":"\$&".*\} now$/),
    });
  });

  test.each([
    ['Let me see.\n{"ok": true}', "applied"],
    ["Looks fine to me.", "failed"],
  ])("the model's text %j is %s", async (text, outcome) => {
    expect(await through({ type: "prompt", prompt: "Safe?" }, async () => text)).toMatchObject({
      decision: "none",
      runs: [{ outcome }],
    });
  });

  test("an MCP tool gets its input filled in, and its text counts as stdout", async () => {
    const delegate = vi.fn(async () => '{"decision": "block", "reason": "scanned"}');
    const input = { line: "run ${tool_input.command}", all: "${tool_input}" };
    expect((await through({ type: "mcp_tool", server: "s", tool: "t", input }, delegate)).reason).toBe("scanned");
    expect(delegate.mock.calls[0][0].input).toEqual({ line: "run $&", all: { command: "$&" } });
  });

  test("with no function from the host they fail visibly", async () => {
    expect((await through({ type: "agent", prompt: "Safe?" })).runs).toMatchObject([
      { outcome: "failed", error: expect.stringContaining("no function") },
    ]);
  });
});
