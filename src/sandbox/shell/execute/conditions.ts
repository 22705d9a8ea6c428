// The tests that `test`, `[` and `[[` share, and `[[` itself.
import type { TestBinaryExpression, TestExpression } from "unbash";
import type { Entry } from "../../files/entry.js";
import { groupText, PatternError, Regex } from "../../patterns/regex.js";
import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { findPath } from "../../system/system.js";
import { BadSyntax, ShellError } from "../control.js";
import { wildcardOf } from "../expand/operations.js";
import { expandPattern, expandText } from "../expand/words.js";
import { assignValues, evaluate, isSet } from "../state/access.js";
import { SET_OPTIONS } from "../state/options.js";
import type { Shell } from "../state/shell.js";
import { parseScript } from "../syntax/script.js";
import { piecesOf } from "../syntax/word.js";

const isDevice = (path: Bytes) => /^\/dev\/(null|zero|u?random)$/.test(path);

const FILE_TESTS = new Map<string, (entry: Entry, path: Bytes, shell: Shell) => boolean>(
  Object.entries({
    a: () => true,
    e: () => true,
    f: ({ kind }) => kind === "file",
    d: ({ kind }) => kind === "directory",
    h: ({ kind }) => kind === "symlink",
    L: ({ kind }) => kind === "symlink",
    b: () => false,
    S: () => false,
    c: (_, path) => isDevice(path),
    p: ({ kind }, path) => kind === "other" && !isDevice(path),
    s: ({ kind, size }) => kind === "directory" || size > 0,
    r: ({ mode }) => (mode & 0o400) !== 0,
    w: ({ mode }) => (mode & 0o200) !== 0,
    x: ({ kind, mode }) => kind !== "other" && (mode & 0o100) !== 0,
    u: ({ mode }) => (mode & 0o4000) !== 0,
    g: ({ mode }) => (mode & 0o2000) !== 0,
    k: ({ mode }, path) => (mode & 0o1000) !== 0 || path === "/tmp",
    O: () => true,
    G: () => true,
    N(_entry, _path, shell) {
      shell.system.run.notes.lack("test -N");
      return false;
    },
  } satisfies Record<string, (entry: Entry, path: Bytes, shell: Shell) => boolean>),
);

/** Whether a word is an operator with one operand. */
export const isUnary = (word: Bytes): boolean => /^-[abcdefghknoprstuvwxzGLNORS]$/.test(word);

/** Whether a word is an operator that compares numbers. */
export const isNumeric = (word: Bytes): boolean => /^-(eq|ne|[lg][te])$/.test(word);

/** A test with one operand, such as `-f`. */
export function testUnary(shell: Shell, operator: string, operand: Bytes): boolean {
  if (operator === "-z" || operator === "-n") return (operand === "") === (operator === "-z");
  if (operator === "-v") return isSet(shell, operand);
  if (operator === "-R") return shell.variables.get(operand)?.flags.includes("n") ?? false;
  if (operator === "-o") return SET_OPTIONS.includes(operand) && shell.options.has(operand);
  // No descriptor is a terminal.
  if (operator === "-t") return false;
  shell.meter.step(10);
  const entry = findPath(shell, operand, operator !== "-h" && operator !== "-L");
  return entry !== undefined && (FILE_TESTS.get(operator.slice(1))?.(entry, operand, shell) ?? false);
}

/** Compares two numbers, as `-lt` does. */
export function testNumbers(operator: string, a: bigint, b: bigint): boolean {
  return (a < b ? "-lt -le -ne" : a > b ? "-gt -ge -ne" : "-eq -le -ge").includes(operator);
}

/** Compares two texts or two files. */
export function testBinary(shell: Shell, operator: string, left: Bytes, right: Bytes): boolean {
  if (operator === "=" || operator === "==" || operator === "!=") return (left === right) === (operator !== "!=");
  if (operator === "<" || operator === ">") return operator === "<" ? left < right : left > right;
  const [a, b] = (operator === "-ot" ? [right, left] : [left, right]).map((path) => findPath(shell, path));
  if (operator === "-ef") return a !== undefined && a.inode === b?.inode;
  return a !== undefined && (b === undefined || a.modifiedMs > b.modifiedMs);
}

/** Makes a quoted text stand for itself in a regular expression. Inside brackets, bash leaves it as it is. */
function escapeRegex(text: Bytes, before: Bytes): Bytes {
  const rest = before.includes("[") ? before.replace(/\\.|\[\^?]?(?:\[:\w+:]|[^\]])*]/gs, "") : "";
  return rest.includes("[") ? text : text.replace(/[.[\\()*+?{|^$]/g, "\\$&");
}

function matchRegex(shell: Shell, text: Bytes, pattern: Bytes): number {
  try {
    const options = { syntax: "extended", utf8: shell.utf8, ignoreCase: shell.options.has("nocasematch") } as const;
    const spans = new Regex(pattern, options, shell.meter).find(text);
    const groups = spans ? Array.from({ length: spans.length / 2 }, (_, group) => groupText(text, spans, group)) : [];
    assignValues(shell, "BASH_REMATCH", groups);
    return spans ? 0 : 1;
  } catch (error) {
    if (error instanceof PatternError) return 2;
    throw error;
  }
}

function* compare(shell: Shell, { operator, left, right }: TestBinaryExpression): Task<number> {
  const text = yield* expandText(shell, piecesOf(left));
  if (operator === "=~") return matchRegex(shell, text, yield* expandText(shell, piecesOf(right), escapeRegex));
  if (operator.endsWith("=")) {
    const matches = wildcardOf(shell, yield* expandPattern(shell, right), true, true).matches(text);
    return matches === (operator === "!=") ? 1 : 0;
  }
  const other = yield* expandText(shell, piecesOf(right));
  if (!isNumeric(operator)) return testBinary(shell, operator, text, other) ? 0 : 1;
  try {
    return testNumbers(operator, evaluate(shell, text), evaluate(shell, other)) ? 0 : 1;
  } catch (error) {
    if (!(error instanceof ShellError) || error.fatal) throw error;
    shell.warn(`[[: ${error.message}`);
    return 1;
  }
}

/** The status of `[[ … ]]`. */
export function* runCondition(shell: Shell, node: TestExpression): Task<number> {
  switch (node.type) {
    case "TestUnary":
      if (/^!\(.*\)$/s.test(node.operand.text) && node.pos === node.operand.pos && !shell.options.has("extglob")) {
        // The parser took `!(…)` for a pattern. Without `extglob` it is a negated group.
        const { lines, error } = parseScript(`[[ ! ( ${node.operand.text.slice(2, -1)} ) ]]`, shell.meter);
        const command = lines[0]?.[0]?.command;
        if (command?.type !== "TestCommand") throw new BadSyntax(error?.message ?? "unexpected token '('");
        return yield* runCondition(shell, command.expression);
      }
      return testUnary(shell, node.operator, yield* expandText(shell, piecesOf(node.operand))) ? 0 : 1;
    case "TestBinary":
      return yield* compare(shell, node);
    case "TestGroup":
      return yield* runCondition(shell, node.expression);
    case "TestNot": {
      const status = yield* runCondition(shell, node.operand);
      return node.negations.length % 2 === 0 ? status : status === 0 ? 1 : 0;
    }
    case "TestLogical": {
      let status = 0;
      for (const operand of node.operands) {
        status = yield* runCondition(shell, operand);
        if ((status === 0) === (node.operator === "||")) break;
      }
      return status;
    }
  }
}
