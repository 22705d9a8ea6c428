import { expect, test } from "vitest";
import { COMMANDS, expectGuarded, GUARDS, PROJECT } from "../support/guards.js";
import { newMachine } from "../support/machine.js";
import { connectedMachine } from "../support/routes.js";
import { patchOf } from "../support/scripted-model.js";
import { applyPatch, runCodex, shell } from "./session.js";

test("Claude Code's hooks guard commands and patches, and a rewrite does not skip an approval", async () => {
  const machine = await connectedMachine("codex", "the local hook", { served: GUARDS, own: PROJECT });
  const escalated = { sandbox_permissions: "require_escalated", justification: "It is needed." };
  const steps = [
    ...COMMANDS.map((command) => shell(command)),
    applyPatch(patchOf("*** Add File: beside", "+x", "*** Add File: draft-file", "+new")),
    applyPatch(patchOf("*** Update File: beside", "*** Move to: forbidden-file", "@@", "-x", "+y")),
    shell(`apply_patch <<'END'\n${patchOf("*** Delete File: forbidden-old")}END`),
  ];
  const run = await runCodex(machine, { steps });
  expectGuarded(machine, run);
  expect([machine.read("beside"), machine.read("final-file")]).toEqual(["x\n", "new\n"]);

  const asking = ["draft-escalated", "approved"].map((name) => shell(`touch ${name}`, escalated));
  const refused = await runCodex(machine, { steps: asking, sandbox: "read-only" });
  expect(["draft-escalated", "final-escalated", "approved"].filter(machine.has)).toEqual([]);
  expect(refused.sent).toMatch(/rejected|approval/i);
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
