// The ways in which a text is cut into fields.
import { charactersOf } from "../../patterns/characters.js";
import type { Regex } from "../../patterns/regex.js";
import { type Bytes, sliceChars } from "../../system/bytes.js";
import { type Regexes, RegexLiteral } from "./regexes.js";
import { AwkError } from "./tree.js";

/** Gives the start and the end of each field to `take`, until that returns false. */
export type Splitter = (text: Bytes, take: (start: number, end: number) => boolean) => void;

const isBlank = (byte: number) => byte === 32 || byte === 9 || byte === 10;

/** Fields are what stands between blanks and newlines. */
export const atBlanks: Splitter = (text, take) => {
  for (let start = 0, end = 0; start < text.length; start = end + 1) {
    for (end = start; end < text.length && !isBlank(text.charCodeAt(end)); ) end++;
    if (end > start && !take(start, end)) return;
  }
};

function atByte(byte: Bytes): Splitter {
  return (text, take) => {
    let start = 0;
    for (let end = text.indexOf(byte); end >= 0; end = text.indexOf(byte, start)) {
      if (!take(start, end)) return;
      start = end + 1;
    }
    take(start, text.length);
  };
}

function atMatches(regex: Regex): Splitter {
  return (text, take) => {
    let start = 0;
    for (let found = regex.find(text); found; found = regex.find(text, Math.max(found[1], found[0] + 1))) {
      if (found[0] === found[1]) continue;
      if (!take(start, found[0])) return;
      start = found[1];
    }
    take(start, text.length);
  };
}

function intoCharacters(utf8: boolean): Splitter {
  return (text, take) => {
    let end = 0;
    for (const { length } of charactersOf(text, utf8)) {
      end += length;
      if (!take(end - length, end)) return;
    }
  };
}

/** For FS, and for `split`. One character stands for itself, unless it was written between slashes. */
export function bySeparator(separator: Bytes | RegexLiteral, regexes: Regexes, utf8: boolean): Splitter {
  if (separator === " ") return atBlanks;
  if ((separator instanceof RegexLiteral ? separator.source : separator) === "") return intoCharacters(utf8);
  return typeof separator === "string" && separator.length === 1
    ? atByte(separator)
    : atMatches(regexes.get(separator));
}

/** For FPAT, and for `patsplit`. The fields are the matches. */
export function byContent(regex: Regex): Splitter {
  return (text, take) => {
    let end = -1;
    for (let found = regex.find(text); found; found = regex.find(text, Math.max(found[1], found[0] + 1))) {
      if (found[1] > end && !take(found[0], found[1])) return;
      end = found[1];
    }
  };
}

/** For FIELDWIDTHS. */
export function byWidths(widths: Bytes, utf8: boolean): Splitter {
  const fields = (widths.match(/[^ \t]+/g) ?? []).map((typed, index, all) => {
    const [, skip = 0, width] = /^(?:(\d+):)?(\+?\d+|\*)$/.exec(typed) ?? [];
    if (!(Number(width) > 0 || (width === "*" && index === all.length - 1)))
      throw new AwkError("invalid FIELDWIDTHS value");
    return [Number(skip), Number(width) || Infinity] as const;
  });
  return (text, take) => {
    const after = (at: number, count: number) => at + sliceChars(text.slice(at, at + 4 * count), 0, count, utf8).length;
    let end = 0;
    for (const [skip, width] of fields) {
      if (end >= text.length) return;
      const start = after(end, skip);
      end = after(start, width);
      if (!take(start, end)) return;
    }
  };
}
