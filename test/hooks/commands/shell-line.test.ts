import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { readShell } from "../../../src/execution/shell-syntax.js";
import { prepareShellLine } from "../../../src/hooks/commands/shell-line.js";
import { joined, SEEDED } from "../../support/arbitraries.js";

const WORDS = [
  "$SKILL_DIR",
  "${CLAUDE_SKILL_DIR}/x",
  '"$SKILL_DIR"',
  '"a ${SKILL_DIR:-b}"',
  "${NONE:-$SKILL_DIR}",
  "'$SKILL_DIR'",
  "\\$SKILL_DIR",
  "$SKILL_DIRS.",
  "a",
  " ",
];

const prepare = (line) => prepareShellLine(line, {}, () => undefined).script;
const linesOf = (words) => fc.sample(joined(words, 5), SEEDED).map((text) => `printf '<%s>' ${text}; echo`);

function run(lines, dir) {
  const env = { SKILL_DIR: dir, CLAUDE_SKILL_DIR: dir };
  return execFileSync("/bin/sh", ["-c", lines.join("\n")], { env, encoding: "utf8" });
}

test("a prepared shell line prints what it did before, if no path has a space", () => {
  const lines = linesOf([...WORDS, "$(echo $SKILL_DIR)", "`echo $SKILL_DIR`"]);
  expect(lines.map(prepare)).not.toEqual(lines);
  expect(run(lines.map(prepare), "/s")).toBe(run(lines, "/s"));
});

test("a path with a space stays one word in a prepared shell line", () => {
  const lines = linesOf([...WORDS, '"$(printf %s $SKILL_DIR)"']);
  expect(run(lines.map(prepare), "/my skill")).toBe(run(lines, "/s").replaceAll("/s", "/my skill"));
});

test("any line that parses gets its variables quoted, and nothing but quotes is added to any line", () => {
  const text = joined(
    [..."'\"`$(){}<>|&;\\\n #", "$SKILL_DIR", "./x", "sh -c ", "<<E\n", "${CLAUDE_PLUGIN_ROOT}", "case ", "if "],
    14,
  );
  const withoutQuotes = (line) => line.replace(/["']/g, "");
  const holds = (rest) => {
    expect(withoutQuotes(prepare(rest))).toBe(withoutQuotes(rest));
    const line = `ls $SKILL_DIR\n${rest}`;
    if (readShell(line).sound) expect(prepare(line)).toMatch(/^ls "\$SKILL_DIR"\n/);
    else expect(prepare(line)).toBe(line);
  };
  fc.assert(fc.property(text, holds), { ...SEEDED, numRuns: 3000, examples: [["ls"]] });
});
