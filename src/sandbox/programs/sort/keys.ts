import type { Bytes } from "../../system/bytes.js";
import { changeCase } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { MONTHS } from "../date/format.js";
import { fail, lack, quoteValue } from "../gnu/messages.js";
import { compareVersions, order } from "../gnu/version-order.js";

/** A part of a line that `sort` compares. */
export interface Key {
  /** A field and a character in it, both from 0. */
  start: [field: number, char: number, skipsBlanks: boolean];
  /** A field from 0, and how many of its characters count. With 0, all do. */
  end?: [field: number, chars: number, skipsBlanks: boolean];
  /** The letters of its ordering options, other than `b`. */
  letters: string;
}

const KEY = /^\s*\+?(\d+)(?:\.(\d+))?([bdfghiMnRrV]*)(?:,(\d+)(?:\.(\d+))?([bdfghiMnRrV]*))?$/;

/** Reads the value of `-k`. A key with no options of its own takes the letters in `inherited`. */
export function readKey(context: Context, text: Bytes, inherited: string): Key {
  const [, field, char = 1, before = "", endField, endChar = 0, after = ""] = KEY.exec(text) ?? [];
  if (!Number(field) || !Number(char) || Number(endField) === 0)
    fail(`invalid field specification ${quoteValue(context, text)}`, 2);
  const [first, second] = before || after ? [before, after] : [inherited, inherited];
  const letters = (first + second).replaceAll("b", "");
  if (letters.includes("R")) lack("sort -R");
  if ([/n/, /g/, /h/, /M/, /[Vdi]/].filter((kind) => kind.test(letters)).length > 1) {
    fail(`options '-${[...new Set(letters.replaceAll("r", ""))].sort().join("")}' are incompatible`, 2);
  }
  return {
    start: [Number(field) - 1, Number(char) - 1, first.includes("b")],
    end: endField ? [Number(endField) - 1, Number(endChar), second.includes("b")] : undefined,
    letters,
  };
}

const isBlank = (code: number) => code === 32 || code === 9 || code === 10;

function afterBlanks(line: Bytes, from: number): number {
  let at = from;
  while (isBlank(line.charCodeAt(at))) at++;
  return at;
}

/** Where a number of fields end. `inclusive` also passes the separator that follows them. */
function afterFields(line: Bytes, count: number, separator: Bytes | undefined, inclusive: boolean): number {
  let at = 0;
  for (let left = count; left > 0 && at < line.length; left--) {
    if (separator) {
      const found = line.indexOf(separator, at);
      at = found < 0 ? line.length : found + (left > 1 || inclusive ? 1 : 0);
    } else for (at = afterBlanks(line, at); at < line.length && !isBlank(line.charCodeAt(at)); ) at++;
  }
  return at;
}

function textOf(line: Bytes, { start, end, letters }: Key, separator: Bytes | undefined): Bytes {
  const place = ([field, chars, skipsBlanks]: Key["start"]) => {
    const at = afterFields(line, field, separator, true);
    return (skipsBlanks ? afterBlanks(line, at) : at) + chars;
  };
  let text = line.slice(place(start), end && (end[1] ? place(end) : afterFields(line, end[0] + 1, separator, false)));
  if (letters.includes("d")) text = text.replace(/[^a-z\d \t\n]/gi, "");
  else if (letters.includes("i")) text = text.replace(/[^ -~]/g, "");
  return letters.includes("f") ? changeCase(text, "upper", false) : text;
}

/** A decimal number as a text that sorts in the number's order, whatever its size. */
function sortableNumber(text: Bytes, hasUnit: boolean): Bytes {
  const [, minus, whole = "", fraction = "", unit = ""] = /^[ \t\n]*(-?)0*(\d*)(?:\.(\d*))?(.?)/.exec(text) ?? [];
  let size = fraction.length;
  while (fraction[size - 1] === "0") size--;
  if (!whole && !size) return "1";
  const scale = hasUnit && unit ? 1 + "KMGTPEZY".indexOf(unit.replace("k", "K")) : 0;
  const digits = scale + String(whole.length).padStart(9, "0") + whole + fraction.slice(0, size);
  return minus ? `0${digits.replace(/\d/g, (digit) => String(9 - Number(digit)))}~` : `2${digits}`;
}

/** A number as C's `strtod` reads it, behind its rank: what is no number comes first, and then NaN. */
function generalNumber(text: Bytes): [number, number] {
  const [, sign, number] =
    /^[\t-\r ]*([-+]?)(inf|nan|0x[\da-f]+(?:[.p])?|(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)/i.exec(text) ?? [];
  if (/^0x.*[.p]/i.test(number ?? "")) lack("hexadecimal fractions in sort -g");
  if (!number || /nan/i.test(number)) return [number ? 1 : 0, 0];
  return [2, (sign === "-" ? -1 : 1) * (/inf/i.test(number) ? Infinity : Number(number))];
}

/** What a key's part of a line is compared by. */
export type Sortable = Bytes | number | [number, number];

/** Works out a line's value under a key. */
export function valueOfKey(line: Bytes, key: Key, separator: Bytes | undefined): Sortable {
  const { letters } = key;
  const text = textOf(line, key, separator);
  if (letters.includes("n") || letters.includes("h")) return sortableNumber(text, letters.includes("h"));
  if (letters.includes("g")) return generalNumber(text);
  if (!letters.includes("M")) return text;
  const name = text.slice(afterBlanks(text, 0)).slice(0, 3).toUpperCase();
  return MONTHS.findIndex((month) => month.slice(0, 3).toUpperCase() === name);
}

/** Orders two values of a key. */
export function compareByKey({ letters }: Key, left: Sortable, right: Sortable): number {
  let result: number;
  if (typeof left === "object" && typeof right === "object") result = left[0] - right[0] || order(left[1], right[1]);
  else result = letters.includes("V") ? compareVersions(String(left), String(right)) : order(left, right);
  return letters.includes("r") ? -result : result;
}
