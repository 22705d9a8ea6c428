import fc from "fast-check";
import { expect, test } from "vitest";
import { listEvents, toClaudeCode } from "../../src/index.js";
import { joined, SEEDED } from "../support/arbitraries.js";
import { aghSkill, hookMap, memoryRig, skillText } from "../support/rig.js";

test("any output of a hook of any protocol gives a result that an agent can be sent", async () => {
  const events = listEvents({ syncOnly: true });
  const map = Object.assign({}, ...events.map(({ event, aliases }) => hookMap("x", { event: aliases[0] ?? event })));
  const rig = await memoryRig({
    ".agh/skills/a/SKILL.md": aghSkill("a", ...events.map(({ event }) => ({ event, command: "x" }))),
    ".claude/skills/b/SKILL.md": skillText("b", {
      hooks: Object.fromEntries(Object.entries(map).filter(([name]) => /^(Pre|Post)Tool|^Perm|^Stop|^Elic/.test(name))),
    }),
    ".claude/skills/c/SKILL.md": skillText("kit:c", { hooks: map }),
  });
  const keys = [
    "deny",
    "decision",
    "reason",
    "continue",
    "hookSpecificOutput",
    "hookEventName",
    "permissionDecision",
    "behavior",
    "updatedInput",
    "context_blocks",
    "child_permissions",
    "tools",
    "priority_min",
    "add_required_capabilities",
    "ttl_seconds",
    "__proto__",
  ];
  const { value } = fc.letrec((tie) => ({
    value: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(null, true, false, -1, "", "deny", "allow", "PreToolUse"),
      fc.array(tie("value"), { maxLength: 2 }),
      fc.dictionary(fc.constantFrom(...keys), tie("value"), { maxKeys: 3 }),
    ),
  }));
  const reply = fc.record({
    stdout: fc.tuple(joined([...'{}"\n x'], 2), value).map(([noise, json]) => noise + JSON.stringify(json)),
    exit_code: fc.constantFrom(0, 0, 1, 2),
  });
  const decisions = new Set();
  const holds = async ({ event }, answer) => {
    const replies = Object.fromEntries(rig.listHooks({ event }).map(({ name }) => [name, answer]));
    const result = await rig.dispatch(event, {}, { simulate: true, replies });
    expect(result.runs.length).toBeGreaterThan(0);
    expect(toClaudeCode({}, result).body).toBeTypeOf("object");
    decisions.add(result.decision);
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...events), reply, holds), { ...SEEDED, numRuns: 2000 });
  expect([...decisions]).toEqual(expect.arrayContaining(["none", "deny"]));
});
