import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { handlersIn, mergeHooks, removeHandlers } from "../../runtime-node/gateway/agent-settings.js";
import { AGENTS } from "../../src/agents/agents.js";
import { cliIn } from "../support/cli.js";
import { hookMap, nodeRig, skillText } from "../support/rig.js";

const ours = (flags = "") => ({ type: "command", command: `skillrig hook --agent codex${flags}` });
const theirs = { hooks: [{ type: "command", command: "./lint.sh" }] };
const plugin = (hooks) => ({
  "p/.claude-plugin/plugin.json": '{"name": "p"}',
  "p/hooks/hooks.json": JSON.stringify({ hooks }),
});

test.each([
  ["gemini", ".gemini/settings.json", "BeforeTool", { timeout: 600_000 }],
  ["cursor", ".cursor/hooks.json", "preToolUse", { timeout: 600, failClosed: true }],
])(
  "connect %s writes handlers in its format, and names the guards that it will not run",
  (agent, file, event, options) => {
    const cli = cliIn(plugin(hookMap("exit 2", { event: "ConfigChange" })));
    const { stderr } = cli(["connect", agent, "--dir", "p", "--fail-closed", "--write"]);
    const found = handlersIn(agent, readFileSync(`${cli.workspace}/${file}`, "utf8"), file);
    expect(found.find((each) => each.commonEvent === "PreToolUse")).toMatchObject({
      event,
      isOurs: true,
      handler: { command: expect.stringContaining(`hook --agent ${agent}`), ...options },
      hook: { timeout: 600 },
    });
    expect(stderr).toContain("ConfigChange will not run");
  },
);

test("connecting again keeps each hook's position, and removing leaves the user's hooks", () => {
  const before = JSON.stringify({ hooks: { PreToolUse: [{ hooks: [ours()] }, theirs], Stop: [{ hooks: [ours()] }] } });
  const entry = { hooks: [ours(" --fail-closed")] };
  const merged = mergeHooks("codex", before, "hooks.json", { PreToolUse: [entry] });
  expect(JSON.parse(merged).hooks).toEqual({ PreToolUse: [entry, theirs] });
  const removed = removeHandlers("codex", merged, "hooks.json", ({ isOurs }) => isOurs);
  expect(JSON.parse(removed).hooks).toEqual({ PreToolUse: [theirs] });
});

test("OpenCode's plugin holds a command as text, and does not replace someone else's file", async () => {
  const hooks = { PreToolUse: [{ command: 'skillrig hook --dir "`a`\n};\n$&"' }] };
  const text = mergeHooks("opencode", "", "skillrig.js", hooks);
  expect(handlersIn("opencode", text, "skillrig.js")).toMatchObject([{ handler: hooks.PreToolUse[0], isOurs: true }]);
  expect(await import(`data:text/javascript,${encodeURIComponent(text)}`)).toHaveProperty("Skillrig");
  expect(() => mergeHooks("opencode", "export {};", "skillrig.js", hooks)).toThrow("was not changed");
});

test("Claude Code's hook leaves Copilot's event to Copilot's own connection, if that has the same hooks", () => {
  const own = { version: 1, hooks: { PreToolUse: [{ command: "skillrig hook --agent copilot --dir p" }] } };
  const cli = cliIn({ ...plugin(hookMap("exit 2")), ".github/hooks/skillrig.json": JSON.stringify(own) });
  const event = AGENTS.copilot.sample({ sessionId: "s", cwd: cli.workspace, command: "ls" });
  const answer = (...flags) => cli(["hook", "--no-daemon", "--dir", "p", ...flags], event).stdout;
  expect(answer()).toBe("{}\n");
  expect(answer("--fail-closed")).toContain('"deny"');
});

test("every agent's skill folders are roots, after Claude Code's", async () => {
  const folders = [".codex", ".github", ".cursor", "~/.gemini", "~/.copilot", "~/.config/opencode"];
  const files = folders.map((folder, at) => [`${folder}/skills/s${at}/SKILL.md`, skillText(`s${at}`)]);
  const rig = await nodeRig({ ...Object.fromEntries(files), ".claude/skills/s0/SKILL.md": skillText("s0") });
  expect(folders.map((_, at) => rig.findSkill(`s${at}`)?.source).join()).toBe(
    "project,project,project,personal,personal,personal",
  );
  expect(rig.findSkill("s0").path).toContain(".claude");
});

test("a plugin that was written for Codex finds its script", async () => {
  const rig = await nodeRig({ ...plugin(hookMap("sh $PLUGIN_ROOT/guard.sh")), "p/guard.sh": "echo no >&2; exit 2" });
  const named = await nodeRig({}, { dirs: [`${rig.workspace}/p`] });
  expect(await named.dispatch("PreToolUse", { tool_name: "Bash" })).toMatchObject({ decision: "deny", reason: "no" });
});
