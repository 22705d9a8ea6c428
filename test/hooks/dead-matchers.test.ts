import { expect, test } from "vitest";
import { doubtGlob } from "../../src/hooks/matchers/dead-matchers.js";
import { configText, memoryRig } from "../support/rig.js";

test.each([
  ["tool_name", "Bash|Edit", /once for each name/],
  ["tool_name", "{Bash,Edit}", /once for each name/],
  ["agent_name", "dev|ops", /once for each name/],
  ["tool_name", ".*", /Write "\*"/],
  ["tool_name", "^Bash$", /Write "Bash"/],
  ["tool_name", "mcp__db__.*", /Write "mcp__db__\*"/],
  ["tool_name", "mcp__db", /"mcp__db__\*"/],
  ["tool_name", "bash", /"Bash"/],
  ["tool_name", "Wirte", /"Write"/],
  ["tool_name", "Bash(git:*)", /only the tool's name/],
])("the AGH matcher %s = %j gets a warning", (field, pattern, hint) =>
  expect(doubtGlob(field, pattern)?.hint).toMatch(hint),
);

test.each([
  ["tool_name", "Bash"],
  ["tool_name", "*"],
  ["tool_name", "fs.*"],
  ["tool_name", "mcp__db__*"],
  ["tool_name", "[Bb]ash"],
  ["tool_name", "Hash"],
  ["workspace_root", "/home/a b, c/*"],
])("the AGH matcher %s = %j gets none", (field, pattern) => expect(doubtGlob(field, pattern)).toBeUndefined());

test("a declaration with such a matcher loads with a warning", async () => {
  const hook = { name: "guard", command: "true", matcher: { tool_name: "Bash|Edit" } };
  const rig = await memoryRig({ "skillrig.toml": configText(hook) });
  expect(rig.diagnostics).toMatchObject([{ severity: "warning", code: "dead-matcher", line: 6 }]);
});
