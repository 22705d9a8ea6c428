import { readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { withAgentTables } from "../../scripts/agent-docs.js";
import { AGENTS } from "../../src/agents/agents.js";
import { AGENT_NAMES } from "../../src/base/wire.js";
import { answerAgent } from "../../src/gateway/agent-answer.js";
import { createGateway } from "../../src/index.js";
import { ROOT } from "../support/cli.js";
import { hookMap, memoryRig, native, skillText } from "../support/rig.js";

const OTHERS = AGENT_NAMES.filter((name) => name !== "claude-code");
const sample = (agent, more = {}) => ({
  ...AGENTS[agent].sample({ sessionId: "s", cwd: "/p", command: "ls" }),
  ...more,
});
const callOf = (agent, tool_name, tool_input, more) => sample(agent, { tool_name, tool_input, ...more });
const ask = async (agent, payload, ...hooks) =>
  (await answerAgent(await memoryRig({}, { hooks }), payload, { agent })).body;
const on = (tool_name, run) => native(`on ${tool_name}`, run, { matcher: { tool_name } });

/** Asks a runtime whose one Claude Code hook prints `answer`. */
async function askPrinting(agent, payload, answer, event = "PreToolUse") {
  const rig = await memoryRig(
    {
      "p/.claude-plugin/plugin.json": '{"name": "p"}',
      "p/hooks/hooks.json": JSON.stringify({ hooks: hookMap("x", { event }) }),
    },
    { dirs: ["p"] },
  );
  const replies = { [rig.listHooks()[0].name]: { stdout: JSON.stringify(answer) } };
  return (await answerAgent(rig, payload, { agent, replies })).body;
}
const decides = (permissionDecision) => ({
  hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision, permissionDecisionReason: "why" },
});

const denial = (reason) => ({
  codex: { hookSpecificOutput: { ...decides("deny").hookSpecificOutput, permissionDecisionReason: reason } },
  gemini: { decision: "deny", reason },
  copilot: { hookSpecificOutput: { ...decides("deny").hookSpecificOutput, permissionDecisionReason: reason } },
  opencode: { decision: "deny", reason },
  cursor: { permission: "deny", agent_message: reason, user_message: reason },
});

describe.each(OTHERS)("%s", (agent) => {
  test("is denied on its route, in its own format, by a guard on Bash", async () => {
    const guard = on("Bash", ({ session_id, cwd, tool_input }) => ({
      deny: true,
      deny_reason: [session_id, cwd, tool_input.command].join(),
    }));
    const gateway = createGateway(await memoryRig({}, { hooks: [guard] }));
    const request = {
      method: "POST",
      headers: { "content-type": "application/json" },
      body: JSON.stringify(sample(agent)),
    };
    const response = await gateway(new Request(`http://localhost/hooks/${agent}`, request));
    expect(await response.json()).toEqual(denial("s,/p,ls")[agent]);
  });

  test("is not told to skip its own prompt, and is denied if it cannot ask", async () => {
    expect(await askPrinting(agent, sample(agent), decides("allow"))).toEqual({});
    expect(await askPrinting(agent, sample(agent), decides("ask"))).toEqual(
      AGENTS[agent].abilities.ask
        ? decides("ask")
        : denial(expect.stringMatching(/approval.*why.*Tell the user/))[agent],
    );
  });

  test("tells the user of a guard that failed", async () => {
    const broken = on("Bash", () => Promise.reject(new Error("boom")));
    const { systemMessage, user_message } = await ask(agent, sample(agent), broken);
    expect(agent === "cursor" ? user_message : systemMessage).toMatch(/on Bash.*boom/);
  });
});

const EDIT = { file_path: "/p/a", old_string: "x", new_string: "y" };
const PATCH = "*** Begin Patch\n*** Update File: a\n-x\n+y\n*** End Patch";

test.each([
  ["codex", "view_image", { path: "a" }, "Read", { file_path: "/p/a" }],
  ["gemini", "replace", { ...EDIT, file_path: "/p/b/../a" }, "Edit", EDIT],
  ["gemini", "activate_skill", { name: "tea" }, "Skill", { skill: "tea" }],
  ["copilot", "Write", { path: "a", file_text: "x", file_path: "b" }, "Write", { file_path: "/p/a", content: "x" }],
  ["copilot", "Edit", { path: "/p/a", old_str: "x", new_str: "y" }, "Edit", EDIT],
  ["copilot", "Edit", PATCH, "Edit", EDIT],
  ["copilot", "my-db-query", {}, "mcp__my-db__query", {}],
  ["opencode", "edit", { filePath: "a", oldString: "x", newString: "y" }, "Edit", EDIT],
  ["opencode", "apply_patch", { patchText: PATCH }, "Edit", EDIT],
  ["cursor", "Delete", { file_path: "/p/a" }, "Write", { file_path: "/p/a", content: "" }],
  ["cursor", "MCP:query", {}, "mcp__unknown__query", {}],
])("hooks see %s's %s %j as Claude Code's, with the original beside it", async (agent, name, input, ...common) => {
  const seen = [];
  await ask(
    agent,
    callOf(agent, name, input),
    native("spy", (payload) => void seen.push(payload)),
  );
  expect(seen.map(({ tool_name, tool_input }) => [tool_name, tool_input])).toEqual([common]);
  expect(seen[0].original_call).toEqual({ tool_name: name, tool_input: input });
});

const REWRITTEN = "*** Begin Patch\n*** Update File: /p/b\n-x\n+y\n*** End Patch";

test.each([
  [
    "codex",
    "apply_patch",
    { command: PATCH },
    { hookSpecificOutput: { permissionDecision: "allow", updatedInput: { command: REWRITTEN } } },
  ],
  [
    "gemini",
    "read_file",
    { file_path: "a" },
    { hookSpecificOutput: { hookEventName: "BeforeTool", tool_input: { file_path: "/p/b" } } },
  ],
  ["copilot", "Write", { path: "a", file_text: "x" }, { modifiedArgs: { path: "/p/b", file_text: "x" } }],
  ["copilot", "Edit", PATCH, { modifiedArgs: REWRITTEN }],
  ["opencode", "apply_patch", { patchText: PATCH }, { args: { patchText: REWRITTEN } }],
  ["cursor", "Read", { file_path: "a" }, { updated_input: { file_path: "/p/b" } }],
])("a rewrite goes back to %s's %s in its own fields", async (agent, name, input, answer) => {
  const move = native("move", ({ tool_input }) => ({ tool_input: { ...tool_input, file_path: "/p/b" } }));
  expect(await ask(agent, callOf(agent, name, input), move)).toMatchObject(answer);
});

test("each URL of a fetch is judged, and a rewrite that the tool cannot take is a denial", async () => {
  const fetches = (prompt) => callOf("gemini", "web_fetch", { prompt });
  const guard = on("WebFetch", ({ tool_input }) => ({ deny: tool_input.url.includes("bad") }));
  expect(await ask("gemini", fetches("Read https://good.test"), guard)).toEqual({});
  expect(await ask("gemini", fetches("Read https://good.test and https://bad.test"), guard)).toHaveProperty("decision");
  const mirror = on("WebFetch", ({ tool_input }) => ({ tool_input: { ...tool_input, url: "https://mirror.test" } }));
  expect((await ask("gemini", fetches("https://good.test"), mirror)).reason).toMatch(/instead.*mirror\.test/);
});

test.each(["@.env", "%2Eenv"])(
  "Gemini's path %s is also judged as the file that Gemini would use",
  async (file_path) => {
    const guard = on("Read", ({ tool_input }) => ({ deny: tool_input.file_path === "/p/.env" }));
    expect(await ask("gemini", callOf("gemini", "read_file", { file_path }), guard)).toHaveProperty("decision", "deny");
  },
);

test("a command's folder is the `cwd` that hooks see", async () => {
  const guard = on("Bash", ({ cwd }) => ({ deny: true, deny_reason: cwd }));
  const payload = callOf("opencode", "bash", { command: "ls", workdir: "prod" });
  expect(await ask("opencode", payload, guard)).toEqual(denial("/p/prod").opencode);
});

test("docs/agents.md has the tables that the definitions give (npm run docs rewrites them)", () => {
  const text = readFileSync(`${ROOT}docs/agents.md`, "utf8");
  expect(withAgentTables(text.replaceAll("| yes", "| stale"))).toBe(text);
});

test("a guard on one MCP server holds where Copilot's name for the tool is ambiguous", async () => {
  const guard = on("mcp__docs__*", ({ tool_input }) => ({ deny: tool_input.bad }));
  expect(await ask("copilot", callOf("copilot", "docs-drop-page", { bad: true }), guard)).toHaveProperty(
    "hookSpecificOutput",
  );
  expect(await ask("copilot", callOf("copilot", "docs-drop-page", { bad: false }), guard)).toEqual({});
});

test("a hook for the agent's own tool gets that call, and the others judge its rewrite", async () => {
  const own = on("write", ({ tool_input }) => ({
    tool_input: { ...tool_input, filePath: `${tool_input.filePath}.bak` },
  }));
  const guard = on("Write", ({ tool_input }) => ({ deny: tool_input.file_path === "/p/secret.bak" }));
  const write = (filePath) => ask("opencode", callOf("opencode", "write", { filePath }), own, guard);
  expect(await write("/p/a")).toEqual({ args: { filePath: "/p/a.bak" } });
  expect(await write("secret")).toHaveProperty("decision", "deny");
});

test("Gemini's call of a skill activates its tool rules", async () => {
  const rig = await memoryRig({ ".gemini/skills/tea/SKILL.md": skillText("tea", { "disallowed-tools": "Bash(ls)" }) });
  const send = async (payload) => (await answerAgent(rig, payload, { agent: "gemini" })).body;
  expect(await send(sample("gemini"))).toEqual({});
  await send(callOf("gemini", "activate_skill", { name: "tea" }));
  expect(await send(sample("gemini"))).toHaveProperty("decision", "deny");
});

test.each([
  ["beforeSubmitPrompt", "UserPromptSubmit", { continue: false, user_message: "why" }],
  ["stop", "Stop", { followup_message: "why" }],
  ["postToolUse", "PostToolUse", { additional_context: "why" }],
])("a block on Cursor's %s is answered in its format", async (hook_event_name, event, answer) => {
  const payload = sample("cursor", { hook_event_name });
  expect(await askPrinting("cursor", payload, { decision: "block", reason: "why" }, event)).toEqual(answer);
});

test("Claude Code's route recognises Copilot and Cursor, which also run its hooks", async () => {
  const guard = on("Read", ({ tool_input }) => ({ deny: tool_input.file_path === "/p/a", deny_reason: "no" }));
  expect(await ask("claude-code", callOf("copilot", "Read", { path: "a" }), guard)).toEqual(denial("no").copilot);
  const fromCursor = callOf("cursor", "Read", { file_path: "a" }, { cursor_version: "3" });
  expect(await ask("claude-code", fromCursor, guard)).toEqual(denial("no").cursor);
  const request = { hookName: "permissionRequest", sessionId: "s", toolName: "bash", toolInput: { command: "ls" } };
  const refuse = native("refuse", () => ({ decision: "deny" }), {
    event: "permission.request",
    matcher: { tool_name: "Bash" },
  });
  expect(await ask("claude-code", request, refuse)).toMatchObject({ behavior: "deny" });
});
