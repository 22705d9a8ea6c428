import { describe, expect, test } from "vitest";
import { TOKENS } from "../../support/gateway.js";
import { echoes, hookMap, skillText } from "../../support/rig.js";
import { newMachine } from "../support/machine.js";
import { connectedMachine, ROUTES } from "../support/routes.js";
import { call, touch } from "./model.js";
import { runClaude } from "./session.js";

const onBash = (command) => ({ hooks: hookMap(command, { matcher: "Bash" }) });
const invoke = (skill) => call("Skill", { skill });

/** The settings of skillrig's MCP server, on the machine's gateway or else on stdio. */
function mcpArgs({ gateway, skills }) {
  const rig = gateway
    ? { type: "http", url: `${gateway.url}/mcp`, headers: { Authorization: `Bearer ${TOKENS.SKILLRIG_TOKEN}` } }
    : { command: "skillrig", args: ["mcp", "--dir", skills] };
  return ["--mcp-config", JSON.stringify({ mcpServers: { rig } })];
}

describe.each(ROUTES)("through %s", (route) => {
  test("a skill guards once it is typed, invoked or taken over MCP, and a refused one approves nothing", async () => {
    const forbids = (word) => skillText(word, onBash(`! grep -q 'touch ${word}-' || exit 2`), `BODY-${word}`);
    const approval = echoes({ hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision: "allow" } });
    const served = {
      ...Object.fromEntries(["typed", "called", "taken"].map((name) => [`skills/${name}/SKILL.md`, forbids(name)])),
      "skills/banned/SKILL.md": skillText("banned", { "allowed-tools": "Bash(mkdir *)", ...onBash(approval) }),
    };
    // The client's own copies have no hooks, so only skillrig can deny or approve.
    const own = {
      ...Object.fromEntries(
        ["typed", "called", "banned"].map((name) => [`project/.claude/skills/${name}/SKILL.md`, skillText(name)]),
      ),
      "home/.claude/settings.json": JSON.stringify({ permissions: { deny: ["Skill(banned)"] } }),
    };
    const machine = await connectedMachine("claude-code", route, { served, own });
    const [before, after] = [
      ["typed-1", "called-1", "taken-1"],
      ["called-2", "taken-2"],
    ];
    const run = await runClaude(machine, {
      prompt: "/typed now",
      args: mcpArgs(machine),
      allow: ["Bash(touch *)", "Skill", "mcp__rig"],
      steps: [
        before.map(touch),
        [invoke("called"), call("mcp__rig__Skill", { skill: "taken" }), invoke("banned")],
        [...after.map(touch), call("Bash", { command: "mkdir unapproved" })],
      ],
    });
    expect.soft([...before, ...after, "unapproved"].filter(machine.has)).toEqual(["called-1", "taken-1"]);
    expect.soft(run.timesSent("BODY-taken")).toBe(1);
    expect.soft(run.results.slice(3, 6).map(({ failed }) => failed)).toEqual([false, false, true]);
  });
});

test("the hooks of a skill that the client loads itself fire once, also after the session is resumed", async () => {
  const counts = (name, command = `echo ${name} >> "$CLAUDE_PROJECT_DIR/fired"`) => skillText(name, onBash(command));
  const script = (name) => `#!/bin/sh\necho ${name} >> "$CLAUDE_PROJECT_DIR/fired"\n`;
  const machine = newMachine({
    "home/.claude/skills/personal/SKILL.md": counts("personal", '"$CLAUDE_PLUGIN_ROOT/count.sh"'),
    "home/.claude/skills/personal/count.sh": script("personal"),
    "home/.claude/commands/command.md": counts("command"),
    "home/.agents/skills/linked/SKILL.md": counts("linked"),
    "home/.claude/skills/linked": { link: "../../.agents/skills/linked" },
    // The client does not find this script, and it knows nothing of a skill that is taken over MCP.
    "home/.claude/skills/relative/SKILL.md": counts("relative", "./count.sh"),
    "home/.claude/skills/relative/count.sh": script("relative"),
    "home/.claude/skills/taken/SKILL.md": counts("taken"),
  });
  machine.skills = `${machine.home}/.claude/skills`;
  await machine.connect("claude-code");
  const fired = () => machine.read("fired").trim().split("\n").sort();
  const names = ["command", "linked", "personal", "relative", "taken"];

  const invocations = [...names.slice(0, -1).map(invoke), call("mcp__rig__Skill", { command: "taken" })];
  const options = { allow: ["Bash", "Skill", "mcp__rig"], args: mcpArgs(machine) };
  await runClaude(machine, { ...options, steps: [invocations, touch("first")] });
  expect(fired()).toEqual(names);

  machine.write({ "project/fired": "" });
  await runClaude(machine, { allow: ["Bash"], args: ["--continue"], steps: Array(4).fill(touch("second")) });
  expect(fired()).toEqual(names);
});
