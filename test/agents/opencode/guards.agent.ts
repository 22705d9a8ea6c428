import { expect, test } from "vitest";
import { skillText } from "../../support/rig.js";
import { COMMANDS, expectGuarded, GUARDS, LAPSE, PROJECT } from "../support/guards.js";
import { newMachine } from "../support/machine.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine } from "../support/routes.js";
import { call, patchOf } from "../support/scripted-model.js";
import { runOpenCode, shell } from "./session.js";

test("Claude Code's hooks guard commands, patches and MCP tools once, and a lapse is shown", async () => {
  const record = (event) => [event, `echo ${event} >> "$CLAUDE_PROJECT_DIR/events"`];
  const recorder = pluginFiles("recorder", Object.fromEntries(["SessionStart", "Stop", "SessionEnd"].map(record)));
  const machine = await connectedMachine("opencode", "the local hook", {
    served: { ...GUARDS, ...recorder },
    own: PROJECT,
  });
  await machine.connect("opencode", [...machine.loadFlags, "--scope", "user"]);
  const applyPatch = (...lines) => call("apply_patch", { patchText: patchOf(...lines) });
  const steps = [
    ...COMMANDS.map(shell),
    ...["draft-file", "forbidden-file"].map((name) => applyPatch(`*** Add File: ${name}`, "+new")),
    applyPatch("*** Delete File: forbidden-old"),
    call("my_db_drop_table", {}),
  ];
  const config = { mcp: { my_db: { type: "local", command: ["node", `${machine.project}/db.cjs`] } } };
  const run = await runOpenCode(machine, { model: "gpt-5.4", steps, config });
  expectGuarded(machine, run);
  expect(run.sent).toContain("REFUSED the table");
  expect(run.shown).toMatch(LAPSE);
  expect(run.shown).toMatch(/a plugin cannot do: KEEP-WORKING/);
  expect(machine.read("events")).toBe("SessionStart\nStop\nSessionEnd\n");
});

test("a subagent's calls are guarded in the session of its parent", async () => {
  const served = { "skills/careful/SKILL.md": skillText("careful", { "disallowed-tools": "Edit(kept)" }) };
  const machine = await connectedMachine("opencode", "the local hook", { served, own: { "project/kept": "old\n" } });
  const steps = [
    call("skill", { name: "careful" }),
    call("task", { description: "a task", prompt: "Renew the file.", subagent_type: "general" }),
    [call("edit", { filePath: "kept", oldString: "old", newString: "new" }), shell("touch by-subagent")],
  ];
  await runOpenCode(machine, { steps });
  expect([machine.read("kept"), machine.has("by-subagent")]).toEqual(["old\n", true]);
});

test("under --fail-closed, a prompt is refused if skillrig cannot start, and the user is told", async () => {
  const machine = newMachine();
  await machine.connect("opencode", ["--fail-closed", "--command", "missing"]);
  const run = await runOpenCode(machine);
  expect(run).toMatchObject({ turns: 0, shown: expect.stringMatching(/could not check.*missing/) });
});
