import type { Bytes } from "../../system/bytes.js";
import { Failure } from "../../system/errors.js";
import { isNumeric, isUnary, testBinary, testNumbers, testUnary } from "../execute/conditions.js";
import type { Shell } from "../state/shell.js";
import { type Builtin, parseInteger } from "./builtin.js";

const isBinary = (word: Bytes) => /^(==?|!=|[<>]|-(nt|ot|ef))$/.test(word) || isNumeric(word);

function refuse(message: Bytes): never {
  throw new Failure(message, 2);
}

function compare(shell: Shell, left: Bytes, operator: Bytes, right: Bytes): boolean {
  if (!isNumeric(operator)) return testBinary(shell, operator, left, right);
  const number = (word: Bytes) => parseInteger(word) ?? refuse(`${word}: integer expression expected`);
  return testNumbers(operator, number(left), number(right));
}

/** The grammar for more than four words. */
function parse(shell: Shell, words: Bytes[]): boolean {
  let at = 0;
  const term = (): boolean => {
    const word = words[at++] ?? refuse("argument expected");
    if (word === "!") return !term();
    if (word === "(") {
      const value = or();
      if (words[at++] !== ")") refuse("`)' expected");
      return value;
    }
    const [next, third] = [words[at], words[at + 1]];
    if (next !== undefined && third !== undefined && isBinary(next)) {
      at += 2;
      return compare(shell, word, next, third);
    }
    if (next === undefined || !isUnary(word)) return word !== "";
    at++;
    return testUnary(shell, word, next);
  };
  const chain = (operator: string, operand: () => boolean) => {
    const values = [operand()];
    while (words[at] === operator) {
      at++;
      values.push(operand());
    }
    return values;
  };
  const or = (): boolean => chain("-o", () => !chain("-a", term).includes(false)).includes(true);
  const value = or();
  if (at < words.length) refuse("too many arguments");
  return value;
}

/** POSIX decides by the number of words, up to four. */
function evaluate(shell: Shell, words: Bytes[]): boolean {
  const [first = "", second = "", third = ""] = words;
  const { length } = words;
  if (length <= 1) return first !== "";
  if (length === 3 && isBinary(second)) return compare(shell, first, second, third);
  if (length === 3 && second === "-a") return first !== "" && third !== "";
  if (length === 3 && second === "-o") return first !== "" || third !== "";
  if (length <= 4 && first === "!") return !evaluate(shell, words.slice(1));
  if (length === 2)
    return isUnary(first) ? testUnary(shell, first, second) : refuse(`${first}: unary operator expected`);
  if (length <= 4 && first === "(" && words.at(-1) === ")") return evaluate(shell, words.slice(1, -1));
  return length === 3 ? refuse(`${second}: binary operator expected`) : parse(shell, words);
}

/** `test` and `[`. */
export const test: Builtin = (shell, args, name) => {
  if (name === "[" && args.at(-1) !== "]") refuse("missing `]'");
  return evaluate(shell, name === "[" ? args.slice(0, -1) : args) ? 0 : 1;
};
