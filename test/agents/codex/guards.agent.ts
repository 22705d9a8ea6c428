import { expect, test } from "vitest";
import { COMMANDS, expectGuarded, GUARDS, PROJECT } from "../support/guards.js";
import { newMachine } from "../support/machine.js";
import { connectedMachine } from "../support/routes.js";
import { patchOf } from "../support/scripted-model.js";
import { applyPatch, runCodex, shell } from "./session.js";

test("Claude Code's hooks guard commands and patches", async () => {
  const machine = await connectedMachine("codex", "the local hook", { served: GUARDS, own: PROJECT });
  const steps = [
    ...COMMANDS.map((command) => shell(command)),
    applyPatch(patchOf("*** Add File: beside", "+x", "*** Add File: draft-file", "+new")),
    applyPatch(patchOf("*** Update File: beside", "*** Move to: forbidden-file", "@@", "-x", "+y")),
    shell(`apply_patch <<'END'\n${patchOf("*** Delete File: forbidden-old")}END`),
  ];
  const run = await runCodex(machine, { steps });
  expectGuarded(machine, run);
  expect([machine.read("beside"), machine.read("final-file")]).toEqual(["x\n", "new\n"]);
  expect(run.sent).toMatch(/Report this to the user.*code 1.*KEEP-WORKING/);
});

test("a rewrite or an approval does not skip one of Codex's own approvals", async () => {
  const own = { "home/.codex/rules/ask.rules": 'prefix_rule(pattern = ["mkdir"], decision = "prompt")\n' };
  const machine = await connectedMachine("codex", "the local hook", { served: GUARDS, own });
  await runCodex(machine, {
    steps: [["touch draft-free", "mkdir draft", "mkdir approved"].map((each) => shell(each))],
  });
  await runCodex(machine, { steps: [applyPatch(patchOf("*** Add File: draft", "+x"))], sandbox: "read-only" });
  expect(["final-free", "draft", "final", "approved"].filter(machine.has)).toEqual(["final-free"]);
});

test("under --fail-closed, the hooks in CODEX_HOME refuse a prompt if skillrig cannot start, once they are reviewed", async () => {
  const machine = newMachine();
  machine.env.CODEX_HOME = `${machine.root}/moved`;
  const { stdout, stderr } = await machine.connect("codex", [
    "--scope",
    "user",
    "--fail-closed",
    "--command",
    "missing",
  ]);
  expect(stdout).not.toContain("Connected");
  expect(stderr).toMatch(/review the new hooks.*`codex exec` skips them/);
  expect((await runCodex(machine, { reviewed: false })).turns).toBe(1);
  expect((await runCodex(machine)).turns).toBe(0);
});
