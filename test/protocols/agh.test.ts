import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { aghSkill, bash, nodeRig, prints, shell } from "../support/rig.js";

async function through(hook, files = {}, options = {}) {
  const rig = await nodeRig({ ".agh/skills/a/SKILL.md": aghSkill("a", hook), ...files }, options);
  return { rig, ...(await rig.dispatch("tool.pre_call", bash())) };
}

test.each([
  ["", "applied"],
  [" null\n", "applied"],
  ['{"unknown": 1, "tool_name": null}', "applied"],
  ['{"DENY": true}', "denied"],
  ['checking...\n{"deny": true}\n', "denied"],
  ['{"deny": true, "tool_name": 5}', "denied"],
  ['saw {"deny": true} in the input', "failed"],
  ["{} trailing", "failed"],
  ["[]", "failed"],
  ['{"deny": "yes"}', "failed"],
])("%j on stdout is %s", async (stdout, outcome) => {
  expect(await through(prints(stdout))).toMatchObject({ runs: [{ outcome }], payload: bash() });
});

test("a non-zero exit is a failure with the end of stderr, never a denial", async () => {
  const { decision, runs } = await through(shell(`echo '{"deny":true}'; seq 5000 >&2; exit 2`));
  expect([decision, runs[0].error]).toEqual([
    "none",
    expect.stringMatching(/^exited with code 2; stderr: \.\.\.\[truncated\].*\n5000$/s),
  ]);
});

test("a patch over the output cap fails, until the cap is raised", async () => {
  const long = prints({ tool_name: "x".repeat(9000) });
  expect((await through(long)).runs[0].error).toMatch(/output cap/);
  expect((await through(long, {}, { settings: { hooks: { output_cap: 10_000 } } })).runs[0].outcome).toBe("applied");
});

test("a hook runs in the workspace, and gets the event with what follows from it", async () => {
  const { rig } = await through(shell("cat > seen.json"));
  expect(JSON.parse(readFileSync(`${rig.workspace}/seen.json`, "utf8"))).toEqual({
    ...bash(),
    event: "tool.pre_call",
    timestamp: expect.stringMatching(/^\d{4}-.*Z$/),
    tool_namespace: "shell",
    read_only: false,
  });
});

const says = (name) => `#!/bin/sh\necho '{"tool_name":"${name}"}'\n`;

test.each([
  { command: "./h.sh" },
  { command: "sh", args: ["-e", "./h.sh"] },
  { command: "/usr/bin/env", args: ["A=1", "bash", "./h.sh"] },
])("%j is looked for in the declaring folder, then in the workspace", async (hook) => {
  const inBoth = await through(hook, { "h.sh": says("workspace"), ".agh/skills/a/h.sh": says("skill") });
  const inWorkspace = await through(hook, { "h.sh": says("workspace") });
  const inNeither = await through(hook);
  expect([inBoth.payload.tool_name, inWorkspace.payload.tool_name]).toEqual(["skill", "workspace"]);
  expect(inNeither.runs[0].error).toMatch(/h\.sh was not found/);
});
