import { describe, expect, test } from "vitest";
import { cliIn, ROOT } from "../support/cli.js";
import { aghSkill, bash, configText, hookMap, prints, shell, skillText } from "../support/rig.js";

test("--explain shows what each hook got and gave, and why each other one did not run", () => {
  const cli = cliIn({
    "skillrig.toml": configText(
      { name: "denies", ...shell(`echo thinking >&2; echo '{"deny":true,"tool_name":"X"}'`) },
      { name: "after", priority: 1, ...prints({}) },
      { name: "off", enabled: false, ...prints({}) },
      { name: "other-tool", matcher: { tool_name: "Edit" }, ...prints({}) },
    ),
    ".claude/skills/asleep/SKILL.md": skillText("asleep", { hooks: hookMap("true") }),
    "~/.agh/skills/twin/SKILL.md": aghSkill("twin", prints({})),
    ".agh/skills/twin/SKILL.md": skillText("twin"),
  });
  const args = ["dispatch", "tool.pre_call", "--session", "s", "--explain"];
  const { steps, not_run } = cli([...args, "--json"], bash()).json.explanation;
  expect(steps).toMatchObject([
    { input: bash(), stderr: "thinking\n", exit_code: 0, patch: { tool_name: "X" }, elapsed_ms: expect.any(Number) },
  ]);
  expect(not_run.map(({ hook_name, why, field }) => [hook_name, why, field])).toEqual([
    ["off", "disabled", undefined],
    ["other-tool", "matcher", "tool_name"],
    ["after", "chain-ended", undefined],
    ["twin", "shadowed", undefined],
    ["asleep", "inactive", undefined],
  ]);
  expect(cli(args, bash()).stdout).toMatch(
    /stderr thinking\n.*not run +other-tool +tool_name is "Edit", and the event has "Bash"/s,
  );
});

describe("skillrig test", () => {
  const run = (hook, cases, ...flags) =>
    cliIn({
      "skills/a/SKILL.md": aghSkill("a", hook),
      "skills/a/hooks.test.yaml": `cases:\n${cases.map((each) => `  - ${JSON.stringify({ event: "tool.pre_call", payload: bash(), ...each })}\n`).join("")}`,
      "skills/b/SKILL.md": aghSkill("b", prints({ deny: true })),
    })(["test", "--dir", "skills", "--json", ...flags]);

  test("passes the examples' own files", () => {
    expect(cliIn()(["test", "--dir", `${ROOT}examples/skills`])).toMatchObject({
      status: 0,
      stdout: expect.stringMatching(/\b[1-9]\d+ passed, 0 failed/),
    });
  });

  test("tries a skill's own hooks alone, and names each departure with its line", () => {
    const expectations = [
      { decision: "none", patch: { tool_input: { a: 1 } } },
      { decision: "deny" },
      { patch: {} },
      { reason: "why", context: "more" },
      { outcomes: { a: "denied", typo: "not-run" } },
    ];
    const { status, json } = run(
      prints({ tool_input: { a: 1, b: 2 } }),
      expectations.map((each) => ({ expect: each })),
    );
    expect(json.cases.map(({ line, faults }) => [line, faults.length])).toEqual([
      [2, 0],
      [3, 1],
      [4, 1],
      [5, 2],
      [6, 2],
    ]);
    expect([status, json.cases[1].faults]).toEqual([1, ['decision is "none", not "deny"']]);
  });

  test("a hook that crashes does not pass for one that agrees, unless the case expects it or mocks it", () => {
    const cases = [
      { expect: { decision: "none" } },
      { expect: { outcomes: { a: "failed" } } },
      { replies: { a: { stdout: '{"deny":true}' } }, expect: { decision: "deny" } },
    ];
    expect(run(shell("exit 1"), cases).json.cases.map(({ faults }) => faults.length)).toEqual([1, 0, 0]);
  });

  test("a case that expects nothing, or a folder with no cases, is an error", () => {
    expect(run(prints({}), [{ expect: {} }])).toMatchObject({
      status: 1,
      json: { diagnostics: [{ code: "invalid-test", line: 2 }] },
    });
    expect(cliIn({ "skills/a/SKILL.md": skillText("a") })(["test", "--dir", "skills"]).status).toBe(1);
  });
});
