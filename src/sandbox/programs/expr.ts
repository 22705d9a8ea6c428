import type { Bytes } from "../system/bytes.js";
import { charCount, decode, sliceChars } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { expectOperands, fail, lack, quoteValue } from "./gnu/messages.js";
import { regexIn } from "./gnu/patterns.js";
import { order } from "./gnu/version-order.js";

/** From the loosest to the tightest. */
const LEVELS = ["|", "&", "< <= = == != >= >", "+ -", "* / %", ":"].map((level) => level.split(" "));
const FUNCTIONS = new Map(Object.entries({ length: 1, match: 2, index: 2, substr: 3 }));
const MAX_DEPTH = 200;

const isInteger = (value: Bytes) => /^-?\d+$/.test(value);
const isNull = (value: Bytes) => /^(-?0+)?$/.test(value);

function match(context: Context, text: Bytes, pattern: Bytes): Bytes {
  const regex = regexIn(context, pattern, { syntax: "expr", anchor: "start" }, 2);
  const [, end = 0, from = 0, to = 0] = regex.find(text) ?? [];
  return regex.facts.groupCount > 0 ? text.slice(from, to) : String(charCount(text.slice(0, end), context.utf8));
}

function operate(context: Context, operator: string, left: Bytes, right: Bytes): Bytes {
  if (operator === "|") return isNull(left) ? (isNull(right) ? "0" : right) : left;
  if (operator === "&") return isNull(left) || isNull(right) ? "0" : left;
  if (operator === ":") return match(context, left, right);
  context.step((left.length + right.length) ** 2 / 1000);
  const areNumbers = isInteger(left) && isInteger(right);
  if (/[<=>]/.test(operator)) {
    const sign = "<=>".charAt(1 + (areNumbers ? order(BigInt(left), BigInt(right)) : order(left, right)));
    return operator.includes(sign) !== operator.startsWith("!") ? "1" : "0";
  }
  if (!areNumbers) fail("non-integer argument", 2);
  const [a, b] = [BigInt(left), BigInt(right)];
  if (operator === "+" || operator === "-" || operator === "*")
    return String(operator === "*" ? a * b : operator === "+" ? a + b : a - b);
  return b ? String(operator === "/" ? a / b : a % b) : fail("division by zero", 2);
}

function call(context: Context, name: string, [text = "", second = "", third = ""]: Bytes[]): Bytes {
  const { utf8 } = context;
  if (name === "length") return String(charCount(text, utf8));
  if (name === "match") return match(context, text, second);
  if (name === "index") {
    const chars = (bytes: Bytes) => [...(utf8 ? decode(bytes) : bytes)];
    const wanted = new Set(chars(second));
    return String(chars(text).findIndex((char) => wanted.has(char)) + 1);
  }
  const [start = 0, count = 0] = [second, third].map((value) => (isInteger(value) ? Number(value) : 0));
  return start > 0 && count > 0 ? sliceChars(text, start - 1, start - 1 + count, utf8) : "";
}

/** Prints the value of an expression. */
export const expr: Program = (context) => {
  if (context.args.length === 1 && /^--(help|version)$/.test(context.args[0] ?? "")) lack(`expr ${context.args[0]}`);
  const words = context.args.slice(context.args[0] === "--" ? 1 : 0);
  expectOperands(context, words, 1, Infinity, 2);
  let at = 0;
  const next = () =>
    words[at++] ?? fail(`syntax error: missing argument after ${quoteValue(context, words[at - 2] ?? "")}`, 2);

  /** A part that is not `live` is only read, as the right side of `1 | ...` is. */
  function operand(live: boolean, depth: number): Bytes {
    if (depth > MAX_DEPTH) context.meter.stop("limit", `exceeded the limit of ${MAX_DEPTH} nested expressions in expr`);
    const word = next();
    const count = FUNCTIONS.get(word);
    if (count) {
      const values = Array.from({ length: count }, () => operand(live, depth + 1));
      return live ? call(context, word, values) : "";
    }
    if (word === ")") fail("syntax error: unexpected ')'", 2);
    if (word !== "(") return word === "+" ? next() : word;
    const value = expression(0, live, depth + 1);
    return words[at++] === ")" ? value : fail("syntax error: expecting ')'", 2);
  }
  function expression(level: number, live: boolean, depth: number): Bytes {
    const operators = LEVELS[level];
    if (!operators) return operand(live, depth);
    let left = expression(level + 1, live, depth);
    while (operators.includes(words[at] ?? "")) {
      const operator = next();
      const right = expression(level + 1, live && operator !== (isNull(left) ? "&" : "|"), depth);
      if (live) left = operate(context, operator, left, right);
    }
    return left;
  }
  const value = expression(0, true, 0);
  if (at < words.length) fail(`syntax error: unexpected argument ${quoteValue(context, next())}`, 2);
  context.print(`${value}\n`);
  return Number(isNull(value));
};
