// Codex's own patch program is the judge of what a patch does.

import { spawnSync } from "node:child_process";
import { mkdtempSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { splitPatch } from "../../../src/events/patch-calls.js";
import { programOf } from "../support/clients.js";
import { newMachine } from "../support/machine.js";
import { patchOf } from "../support/scripted-model.js";

const OLD = "one\ntwo\nthree\n";

/** Applies a patch to the files `a` and `b`. Returns the new text of each file that changed, or `undefined` if it is gone. */
function apply({ root, env }, patch) {
  const vendor = join(programOf("codex"), `../../../codex-linux-${process.arch}/vendor`);
  const program = join(vendor, readdirSync(vendor)[0], "bin/codex");
  const cwd = mkdtempSync(join(root, "patched-"));
  for (const name of ["a", "b"]) writeFileSync(join(cwd, name), OLD);
  spawnSync(program, ["--codex-run-as-apply-patch", patch], { cwd, env });
  const after = readdirSync(cwd).map((name) => [name, readFileSync(join(cwd, name), "utf8")]);
  const all = Object.entries({ a: undefined, b: undefined, ...Object.fromEntries(after) });
  return Object.fromEntries(all.filter(([name, text]) => text !== OLD || !/^[ab]$/.test(name)));
}

const padding = fc.constantFrom("", "", "", "", " ", "\t", "\r", "\u0085", "\u00a0");
const header = (verb, names) =>
  fc
    .tuple(padding, fc.constantFrom(...names), padding)
    .map(([left, name, right]) => `${left}*** ${verb}: ${name}${right}`);
const hunk = fc.constantFrom("@@\n-one\n+1", "@@ one\n two\n+2", "-three\n+3\n*** End of File", "+last", "@@\n-two\n");
const section = fc.oneof(
  fc.tuple(header("Add File", ["a", "c"]), fc.constantFrom("+x", "+x\n+", "+*** Delete File: b")),
  fc.tuple(header("Delete File", ["a", "b"])),
  fc.tuple(header("Update File", ["a", "b"]), hunk),
  fc.tuple(header("Update File", ["a", "b"]), header("Move to", ["d"]), hunk),
);

test("every file that Codex changes is shown to the hooks, without a lapse", () => {
  const machine = newMachine();
  let applied = 0;
  const check = (sections) => {
    const patch = patchOf(...sections.flat());
    const changed = Object.keys(apply(machine, patch));
    if (changed.length === 0) return;
    applied++;
    const { parts, fault } = splitPatch(patch, undefined);
    expect({ paths: parts.map(({ path }) => path), fault }).toEqual({ paths: expect.arrayContaining(changed) });
  };
  fc.assert(fc.property(fc.array(section, { minLength: 1, maxLength: 3 }), check), { seed: 1, numRuns: 60 });
  expect(applied).toBeGreaterThan(20);
});

test("Codex applies a rewritten patch as the hook meant it", () => {
  const patch = patchOf("*** Add File: c", "+x", "*** Update File: a", "@@", "-one", "+x", "@@", " three", "+x");
  const { parts, join: rewrite } = splitPatch(patch, undefined);
  const masked = parts.map(({ call }) => JSON.parse(JSON.stringify(call.tool_input).replaceAll("x", "***")));
  expect(apply(newMachine(), rewrite(new Map(masked.entries())))).toEqual({ a: "***\ntwo\nthree\n***\n", c: "***\n" });
});
