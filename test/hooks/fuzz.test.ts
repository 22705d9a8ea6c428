// Damaged files and strange answers give a result or a diagnostic, never a crash or a hang.
import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { prepareShellLine } from "../../src/hooks/commands/shell-line.js";
import { compileRegex } from "../../src/hooks/matchers/regex.js";
import { createMemoryFileSystem, createRuntime, listEvents, toClaudeCode } from "../../src/index.js";
import { aghSkill, configText, hookMap, memoryRig, skillText } from "../support/rig.js";

const SEEDED = { seed: 8, numRuns: 300 };
const joined = (pieces, maxLength) =>
  fc.array(fc.constantFrom(...pieces), { maxLength }).map((parts) => parts.join(""));

const hook = {
  name: "h",
  event: "tool.pre_call",
  mode: "sync",
  required: true,
  timeout: "1s",
  command: "./x",
  args: ["{{env:A}}"],
  env: { A: "b" },
  matcher: { tool_name: "B*" },
};
const handlers = [
  { type: "command", command: "sh $CLAUDE_PLUGIN_ROOT/x", if: "Bash(a *)", timeout: 3 },
  { type: "http", url: "http://127.0.0.1:1/", headers: { a: "$B" } },
];
const CONTENTS = {
  "skillrig.toml": {
    hooks: { declarations: [hook], settings_files: [], fail_closed: true },
    history: { max_age: "1h" },
  },
  ".agh/extensions/e/extension.json": { name: "e", version: "1", min_agh_version: "1", resources: { hooks: [hook] } },
  ".agh/agents/a/AGENT.md": { name: "a", hooks: [hook] },
  ".agh/skills/p/.claude-plugin/plugin.json": { name: "p", hooks: [hookMap(handlers, { matcher: "^(?!A)B+" })] },
};

function textOf(name, value) {
  if (name.endsWith(".toml")) return `${configText(hook)}\n[history]\nmax_age = "1h"\n`;
  return name.endsWith(".md") ? `---\n${JSON.stringify(value, null, 1)}\n---\n` : JSON.stringify(value, null, 1);
}

async function loads(name, text) {
  const rig = await createRuntime({
    fs: createMemoryFileSystem({ [`/w/${name}`]: text }),
    workspace: "/w",
    tolerateBadConfig: true,
  });
  expect(
    rig.diagnostics.filter(({ path, message }) => !path || !message || /undefined|\[object/.test(message)),
  ).toEqual([]);
  await rig.dispatch(
    "PreToolUse",
    { tool_name: "Bash" },
    { explain: true, replies: Object.fromEntries(rig.listHooks({ all: true }).map((each) => [each.name, {}])) },
  );
}

test.each(Object.entries(CONTENTS))("%s with characters added and lost", async (name, value) => {
  const edit = fc.tuple(fc.nat(), fc.nat(6), joined([..."\"'“[]{}=,.:#\\\n\t\0-1é", "[[", "null"], 3));
  const damage = (text, [at, lost, added]) =>
    text.slice(0, at % text.length) + added + text.slice((at % text.length) + lost);
  await fc.assert(
    fc.asyncProperty(fc.array(edit, { maxLength: 4 }), (edits) =>
      loads(name, edits.reduce(damage, textOf(name, value))),
    ),
    SEEDED,
  );
});

test.each(Object.entries(CONTENTS).slice(1))("%s with any value in any place", async (name, value) => {
  const replace = (node, [step, ...rest], other) => {
    if (step === undefined || typeof node !== "object") return other;
    const key = Object.keys(node)[step % Object.keys(node).length];
    return Object.assign(Array.isArray(node) ? [...node] : { ...node }, { [key]: replace(node[key], rest, other) });
  };
  const holds = (steps, other) => loads(name, textOf(name, replace(value, steps, other)));
  await fc.assert(
    fc.asyncProperty(
      fc.array(fc.nat(), { minLength: 1, maxLength: 9, size: "max" }),
      fc.jsonValue({ maxDepth: 2 }),
      holds,
    ),
    SEEDED,
  );
});

test("any answer from a hook of any protocol is judged, and can be worded for an agent", async () => {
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
  const holds = async ({ event }, answer) => {
    const replies = Object.fromEntries(rig.listHooks({ event }).map(({ name }) => [name, answer]));
    const result = await rig.dispatch(event, {}, { simulate: true, replies });
    expect(result.runs.length).toBeGreaterThan(0);
    expect(toClaudeCode({}, result).body).toBeTypeOf("object");
  };
  await fc.assert(fc.asyncProperty(fc.constantFrom(...events), reply, holds), { ...SEEDED, numRuns: 2000 });
});

test("a matcher that compiles agrees with JavaScript's own regular expression", () => {
  const source = joined([..."ab.*+?|()^$", "[ab]", "\\w", "^(?!a)", "^(?=b|ab)", "(?:"], 6);
  const agrees = (text, subjects) => {
    const compiled = compileRegex(text, false);
    const native = (() => {
      try {
        return new RegExp(text);
      } catch {
        return undefined;
      }
    })();
    if (compiled.fault === undefined && native)
      expect(subjects.map(compiled.test)).toEqual(subjects.map((each) => native.test(each)));
  };
  fc.assert(fc.property(source, fc.array(joined([..."abc"], 4), { minLength: 8 }), agrees), {
    ...SEEDED,
    numRuns: 2000,
  });
});

test("a prepared shell line prints what it did before, where no path has a space", () => {
  const word = fc.constantFrom(
    "$SKILL_DIR",
    "${CLAUDE_SKILL_DIR}/x",
    '"$SKILL_DIR"',
    '"a ${SKILL_DIR:-b}"',
    "${NONE:-$SKILL_DIR}",
    "$(echo $SKILL_DIR)",
    "`echo $SKILL_DIR`",
    "'$SKILL_DIR'",
    "\\$SKILL_DIR",
    "$SKILL_DIRS.",
    "a",
    " ",
  );
  const env = { SKILL_DIR: "/s", CLAUDE_SKILL_DIR: "/s" };
  const lines = fc
    .sample(fc.array(word, { maxLength: 5 }), SEEDED)
    .map((words) => `printf '<%s>' ${words.join("")}; echo`);
  const run = (script) => execFileSync("/bin/sh", ["-c", script.join("\n")], { env, encoding: "utf8" });
  expect(run(lines.map((line) => prepareShellLine(line, env, () => undefined).script))).toBe(run(lines));
});

test("any text is a shell line, to which only quotes are added", () => {
  const text = joined(
    [..."'\"`$(){}<>|&;\\\n #", "$SKILL_DIR", "./x", "sh -c ", "<<E\n", "${CLAUDE_PLUGIN_ROOT}", "case ", "if "],
    14,
  );
  fc.assert(
    fc.property(
      text,
      (line) => prepareShellLine(line, {}, () => undefined).script.replace(/["']/g, "") === line.replace(/["']/g, ""),
    ),
    { ...SEEDED, numRuns: 3000 },
  );
});
