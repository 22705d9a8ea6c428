import { expect, test } from "vitest";
import { hookMap } from "../../support/rig.js";
import { COMMANDS, expectGuarded, GUARDS, LAPSE, PROJECT } from "../support/guards.js";
import { newGateway, newMachine } from "../support/machine.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine } from "../support/routes.js";
import { call, patchOf } from "../support/scripted-model.js";
import { runCopilot, shell } from "./session.js";

test("Claude Code's hooks guard prompts, commands, files and MCP tools, and a lapse is shown", async () => {
  const machine = await connectedMachine("copilot", "the local hook", { served: GUARDS, own: PROJECT });
  const my_db = { type: "local", command: "node", args: [`${machine.project}/db.cjs`], tools: ["*"] };
  machine.write({ "home/.copilot/mcp-config.json": JSON.stringify({ mcpServers: { my_db } }) });
  const pathOf = (name) => `${machine.project}/${name}`;
  const steps = [
    ...COMMANDS.map(shell),
    ...["draft-file", "forbidden-file"].map((name) => call("create", { path: pathOf(name), file_text: "new\n" })),
    call("edit", { path: pathOf("forbidden-old"), old_str: "old", new_str: "new" }),
    call("my_db-drop_table", {}),
  ];
  const run = await runCopilot(machine, { steps });
  expectGuarded(machine, run);
  expect(run.sent).toMatch(/REFUSED the table.*KEEP-WORKING/);
  expect(run.shown).toMatch(LAPSE);
  expect((await runCopilot(machine, { prompt: "Do the forbidden thing." })).turns).toBe(0);
});

test("with Claude Code connected too, each hook fires once, and a patch is judged by file", async () => {
  const counter = pluginFiles("counter", { PreToolUse: 'echo >> "$CLAUDE_PROJECT_DIR/count"' }, { matcher: "Bash" });
  const { url, machine: server } = await newGateway({ ...GUARDS, ...counter });
  const machine = newMachine({ "project/.claude/settings.json": JSON.stringify({ hooks: hookMap("touch theirs") }) });
  for (const agent of ["claude-code", "copilot"]) await machine.connect(agent, ["--url", url]);
  const adding = (name) => call("apply_patch", patchOf("*** Add File: beside", "+x", `*** Add File: ${name}`, "+x"));
  const steps = [adding("forbidden-file"), adding("draft-file"), shell("touch approved")];
  await runCopilot(machine, { model: "gpt-5.4", steps, args: ["--allow-tool", "write"] });
  expect(["forbidden-file", "final-file", "approved", "theirs"].filter(machine.has)).toEqual(["final-file", "theirs"]);
  expect(server.read("count")).toBe("\n");
});

test("the settings that version 0.1.0 wrote for Claude Code guard Copilot, and do not stop it when the gateway is lost", async () => {
  const gateway = await newGateway(GUARDS);
  const command = `skillrig hook --agent claude-code --url ${gateway.url}`;
  const hooks = { ...hookMap(command), ...hookMap(command, { event: "PermissionRequest" }) };
  const machine = newMachine({ "project/.claude/settings.json": JSON.stringify({ hooks }) });
  const steps = [
    call("create", { path: `${machine.project}/forbidden-file`, file_text: "new\n" }),
    shell("touch plain"),
    () => gateway.stop().then(() => shell("touch after")),
  ];
  const run = await runCopilot(machine, { steps });
  expect(["forbidden-file", "plain", "after"].filter(machine.has)).toEqual(["plain", "after"]);
  expect(run.shown).toContain("skillrig could not check");
});
