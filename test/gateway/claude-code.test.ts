import { describe, expect, test } from "vitest";
import { answerAgent } from "../../src/gateway/agent-answer.js";
import { createMemoryStore } from "../../src/index.js";
import { cliIn } from "../support/cli.js";
import { bash, hookMap, memoryRig, nodeRig, skillText } from "../support/rig.js";

const plugin = (hooks) => ({ "p/.claude-plugin/plugin.json": JSON.stringify({ name: "p", hooks }) });

/** Returns a function that sends an event of one session, and gives the answer's body. */
function senderFor(rig) {
  return async (hook_event_name, fields = {}, caller = undefined) =>
    (await answerAgent(rig, { hook_event_name, session_id: "s", ...fields }, { agent: "claude-code", caller })).body;
}

describe("contexts that do not fit in one answer", () => {
  /** Hooks add these letters, each repeated so many times. The returned function gives the letters in an answer. */
  async function start(sizes, { event = "SessionStart", store = undefined } = {}) {
    const hooks = Object.entries(sizes).map(([letter, size]) => `printf %${size}s | tr ' ' ${letter}`);
    const rig = await nodeRig(
      {
        ".claude/skills/p/.claude-plugin/plugin.json": JSON.stringify({ name: "p", hooks: hookMap(hooks, { event }) }),
      },
      { store },
    );
    const send = senderFor(rig);
    return async (...args) =>
      (await send(...args)).hookSpecificOutput?.additionalContext.replace(/(.)\1+\s*/g, "$1") ?? "";
  }

  test("arrive whole and once, with later events of the same conversation and token", async () => {
    const send = await start({ a: 6000, b: 6000, c: 3000, d: 12_000 });
    const [owner, other] = [{ name: "owner" }, { name: "other" }];
    expect(await send("SessionStart", {}, owner)).toBe("ac");
    expect(await send("PostToolUse", bash("ls", { agent_id: "sub" }), owner)).toBe("");
    expect(await send("UserPromptSubmit", { prompt: "hi" }, other)).toBe("");
    expect(await send("UserPromptSubmit", { prompt: "hi" }, owner)).toBe("b");
    const parallel = await Promise.all([1, 2, 3].map(() => send("PostToolUse", bash(), owner)));
    expect(parallel.join("")).toBe("d");
  });

  test("are sent at once if they cannot be stored", async () => {
    const store = { ...createMemoryStore(), mark: () => Promise.reject(new Error("The disk is full")) };
    const send = await start({ a: 6000, b: 6000 }, { store });
    expect(await send("SessionStart")).toBe("ab");
    expect(await send("PostToolUse", bash())).toBe("");
  });
});

test("a PreCompact hook's text is in the route's systemMessage, and is all that the command prints", async () => {
  const files = plugin(hookMap("echo Keep the plan.", { event: "PreCompact", matcher: "manual" }));
  const rig = await memoryRig(files, { dirs: ["p"] });
  expect(await senderFor(rig)("PreCompact", { trigger: "manual" })).toEqual({ systemMessage: "Keep the plan." });
  const printed = (trigger) => cliIn(files)(["hook", "--dir", "p"], { hook_event_name: "PreCompact", trigger }).stdout;
  expect(["manual", "auto"].map(printed)).toEqual(["Keep the plan.\n", "\n"]);
});

test("a skill that the model takes over MCP guards the session, and its activation hooks do not run again", async () => {
  const activations = [];
  const counter = { name: "count", event: "PreSkillActivation", mode: "sync", run: () => void activations.push(1) };
  const rig = await memoryRig(
    { ".claude/skills/a/SKILL.md": skillText("a", { hooks: hookMap("exit 2", { matcher: "Bash" }) }) },
    { hooks: [counter] },
  );
  const send = senderFor(rig);
  expect(await send("PreToolUse", bash())).toEqual({});
  await send("PreToolUse", { tool_name: "mcp__team__Skill", tool_input: { command: "a" } });
  expect((await send("PreToolUse", bash())).hookSpecificOutput.permissionDecision).toBe("deny");
  expect(activations).toEqual([]);
});

test.each([
  ["leaves a hook to Claude Code, which loads its skill", "exit 2", [], undefined],
  ["runs it under --fail-closed", "exit 2", ["--fail-closed"], "deny"],
  ["runs it if it reads a variable that Claude Code does not set", 'test -z "$TOOL_INPUT" || exit 2', [], "deny"],
])("the local hook %s", (_name, command, flags, decision) => {
  const cli = cliIn({
    "~/.claude/skills/a/SKILL.md": skillText("a", { hooks: hookMap(command, { matcher: "Bash" }) }),
  });
  const send = (fields) => JSON.parse(cli(["hook", ...flags], { session_id: "s", ...fields }).stdout);
  send({ hook_event_name: "PostToolUse", tool_name: "Skill", tool_input: { skill: "a" } });
  expect(send(bash("ls", { hook_event_name: "PreToolUse" })).hookSpecificOutput?.permissionDecision).toBe(decision);
});
