import { readFileSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { RUBRIC } from "../../src/check/skills/grade.js";
import { FIELDS, PROFILES } from "../../src/index.js";
import { ROOT } from "../support/cli.js";
import { memoryRig, skillText } from "../support/rig.js";

const description = "Threads a loom for plain weave. Use when the user asks to set up a warp.";

async function check(fields, body = "Follow the steps.", options = {}, files = {}) {
  const text = typeof fields === "string" ? fields : skillText("loom", { description, ...fields }, body);
  const rig = await memoryRig({ "s/loom/SKILL.md": text, ...files }, { dirs: ["s"] });
  const report = await rig.check(options);
  return { ...report, faults: report.diagnostics.filter(({ severity }) => severity !== "info") };
}

it.each([
  ["{baseDir}/x", true],
  ["$CLAUDE_SKILL_DIR/x", true],
  ["${ARGUMENTS}", true],
  ["${CLAUDE_SKILL_DIR}/x $ARGUMENTS", false],
])("says whether Claude Code leaves %s as it is", async (body, isLeft) => {
  const { faults } = await check({}, `Use ${body} now.`, { profile: "claude-code" });
  expect(faults.some(({ message }) => message.startsWith("Claude Code leaves"))).toBe(isLeft);
});

describe("under a profile", () => {
  const tools = { "allowed-tools": "Read" };

  it.each([
    ["agentskills", { name: "other" }, "error", /folder/],
    ["agentskills", { name: "a--b" }, "error", /single hyphens/],
    ["agentskills", { name: "x".repeat(65) }, "error", /limit is 64/],
    ["agentskills", { model: "haiku" }, "error", /no field "model"/],
    ["agentskills", { compatibility: "x".repeat(501) }, "error", /500/],
    ["agentskills", { description: null }, "error", /no description/],
    ["claude-code", { name: "claude-loom" }, "error", /may not contain/],
    ["claude-code", { description: "x".repeat(1025) }, "error", /1,024/],
    ["claude-code", { description: "I can thread a loom when asked to." }, "warning", /third person/],
    ["claude-code", { description: "Does cloth." }, "warning", /vague/],
    ["claude-code", { description: "Threads a loom for a plain weave." }, "warning", /when to use/],
    ["claude-code", { context: "frok" }, "error", /cannot be/],
    ["claude-code", { agent: "Plan" }, "warning", /without a fork/],
    ["claude-code", { "argument-hint": "<yarn>" }, "warning", /uses no argument/],
    ["claude-code", { required_scope: "a:b" }, "error", /restricts nothing/],
    ["claude-code", { hooks: { "pre-tool-call": { command: "ls" } } }, "error", /no hook event/],
    ["skillkit", {}, "error", /no namespace/],
    ["skillkit", { name: "Mill:1st" }, "error", /Each part/],
    ["skillkit", { name: "a:b", required_scope: "*" }, "error", /not a scope/],
    ["agh", { "user-invocable": false }, "warning", /ignores/],
    ["marketplace", {}, "error", /requires "allowed-tools"/],
    ["marketplace", { "allowed-tools": "Raed" }, "error", /no tool "Raed"/],
    ["marketplace", { "allowed-tools": "Bash(docker:*)" }, "warning", /seems to need/],
    ["marketplace", { ...tools, version: "1.0" }, "error", /semantic/],
    ["marketplace", { ...tools, license: "Apache 2" }, "error", /SPDX/],
    ["marketplace", { ...tools, model: "large" }, "error", /sonnet/],
    ["marketplace", { ...tools, tags: ["code"] }, "warning", /tag "code"/],
  ])("%s objects to %j", async (profile, fields, severity, message) => {
    const { faults } = await check(fields, undefined, { profile });
    expect(faults).toContainEqual(
      expect.objectContaining({
        severity,
        message: expect.stringMatching(message),
        line: expect.any(Number),
        hint: expect.any(String),
      }),
    );
  });

  it.each(PROFILES)("%s passes a skill that is made for it", async (profile) => {
    const fields = { skillkit: { name: "mill:loom" }, marketplace: { ...tools, license: "(MIT OR ISC)" } }[profile];
    expect((await check(fields ?? {}, undefined, { profile })).faults).toEqual([]);
  });
});

describe("in a body", () => {
  it.each([
    ["See [knots](knot.md#reef).", "dead-link", 'Did you mean "knots.md"?'],
    ["See [knots](${CLAUDE_SKILL_DIR}/knots.md).", "body", "Write the link as (knots.md)."],
    ["Run `python scripts/wind.py`.", "missing-file", expect.any(String)],
    ["Run ${CLAUDE_SKILL_DIR}/wind.sh.", "missing-file", expect.any(String)],
    ["!`git status`", "inline-command", expect.stringContaining("||")],
    ["!`touch x || true`", "inline-command", expect.any(String)],
    ["Wind $1 first.", "arguments", expect.stringContaining("$ARGUMENTS[0]")],
  ])("%j is reported with its line and its mend", async (body, code, hint) => {
    const { faults } = await check({}, `First.\n${body}`, {}, { "s/loom/knots.md": "" });
    expect(faults).toMatchObject([{ code, line: 6, excerpt: body, hint }]);
  });

  it("examples and addresses are not dead links", async () => {
    const body = "[a](https://example.com/a.md) [b](#top) `[c](c.md)` [d](my%20notes.md)\n```\n[e](e.md)\n```";
    expect((await check({}, body, {}, { "s/loom/my notes.md": "" })).faults).toEqual([]);
  });
});

describe("by default", () => {
  it("says where else a skill would break, without failing it", async () => {
    const { faults, skills, diagnostics } = await check({ model: "haiku" }, "Run `rm -rf dist`.");
    expect(faults).toEqual([]);
    expect(skills[0].profile).toBe("claude-code");
    expect(skills[0].breaks.agh).toMatchObject([{ message: expect.stringContaining("rm-rf"), line: 6 }]);
    expect(diagnostics.map(({ message }) => message)).toContainEqual(
      expect.stringMatching(/^Would break in agentskills/),
    );
  });

  it("warns of a repair that a named profile refuses", async () => {
    const text = `---\nname: loom\ndescription: Note: ${description}\n---\nGo.`;
    expect((await check(text)).faults).toMatchObject([{ severity: "warning", line: 3 }]);
    expect((await check(text, "", { profile: "claude-code" })).faults).toMatchObject([{ severity: "error", line: 3 }]);
  });

  it("reports a skill that failed to load, and a folder with nothing in it", async () => {
    expect((await check("---\nname: loom")).faults).toMatchObject([{ severity: "error", excerpt: "---" }]);
    expect((await (await memoryRig()).check()).diagnostics).toMatchObject([{ code: "no-skills" }]);
  });
});

describe("the grade", () => {
  it("is 100 for a complete skill, and loses a line's points for each gap", async () => {
    const fields = { version: "1.0.0", license: "MIT", author: "Mill", tags: ["weaving"], "allowed-tools": "Read" };
    const body = `# Loom\n## Steps\n${"Pass the thread through. ".repeat(15)}\n## Example\nA scarf.\n## Verification\nCount the ends.`;
    expect((await check(fields, body)).skills[0].grade.score).toBe(100);
    expect((await check({ ...fields, license: "mine" }, `${body} [x](x.md)`)).skills[0].grade.score).toBe(91);
  });

  it("follows the rubric that the docs publish", () => {
    const page = readFileSync(`${ROOT}docs/check.md`, "utf8");
    for (const [area, points, asks] of RUBRIC) expect(page).toContain(`| ${area} | ${points} | ${asks} |`);
  });
});

it("has every field in the docs' table, under the profiles that read it", () => {
  const page = readFileSync(`${ROOT}docs/skill-format.md`, "utf8");
  for (const { key, profiles } of FIELDS) {
    expect(page).toContain(
      `| \`${key}\` | ${PROFILES.map((each) => (profiles.includes(each) ? "yes" : "-")).join(" | ")} |`,
    );
  }
});
