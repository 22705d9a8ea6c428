import { expect, test } from "vitest";
import { memoryRig, skillText } from "../support/rig.js";

const listOf = (command, ...names) => names.map((name) => ({ name, command }));
const mapOf = (command, ...names) => Object.fromEntries(names.map((name) => [name, { command }]));
const FILES = {
  "~/.agh/config.toml":
    '[[mcp_servers]]\nname = "a"\ncommand = "home"\n[[mcp_servers]]\nname = "b"\ncommand = "home"\n',
  ".agh/mcp.json": JSON.stringify({ mcpServers: { ...mapOf("workspace", "b", "c"), broken: {} } }),
  ".agh/agents/coder/AGENT.md": skillText("coder", { mcp_servers: listOf("agent", "c", "d") }),
  ".agh/skills/s/SKILL.md": skillText("s", { metadata: { agh: { mcp_servers: listOf("skill", "d") } } }),
};
const commandsOf = (servers) => Object.fromEntries(servers.map(({ name, command }) => [name, command]));

test("the servers of config files, the named agent and skills are merged in that order", async () => {
  const rig = await memoryRig(FILES);
  const problems = [];
  const servers = rig.mcpServers({ agent: "coder", onDiagnostic: (each) => problems.push(each) });
  expect(commandsOf(servers)).toEqual({ a: "home", b: "workspace", c: "agent", d: "skill" });
  expect(problems).toMatchObject([{ code: "invalid-mcp", path: "/work/.agh/mcp.json" }]);
  expect(commandsOf(rig.mcpServers()).c).toBe("workspace");
});

test("an untrusted workspace adds no server", async () => {
  const rig = await memoryRig(FILES, { trustWorkspace: false });
  expect(commandsOf(rig.mcpServers({ agent: "coder" }))).toEqual({ a: "home", b: "home" });
});

test("an enabled plugin adds the servers of its .mcp.json and its manifest", async () => {
  const files = {
    "p/.claude-plugin/plugin.json": JSON.stringify({ name: "p", mcpServers: mapOf("inline", "b") }),
    "p/.mcp.json": JSON.stringify(mapOf("${CLAUDE_PLUGIN_ROOT}/serve", "a", "b")),
  };
  const rig = await memoryRig(files, { dirs: ["p"] });
  expect(commandsOf(rig.mcpServers())).toEqual({ a: "/work/p/serve", b: "inline" });
  await rig.setSkillEnabled("p:*", false);
  expect(rig.mcpServers()).toEqual([]);
});
