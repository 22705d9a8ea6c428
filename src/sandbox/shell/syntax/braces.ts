import type { Word, WordPart } from "unbash";
import type { Meter } from "../../meter.js";
import type { Bytes } from "../../system/bytes.js";

/** A word's source, cut so that only an unquoted `{`, `,` or `}` stands alone. */
function atomsOf(parts: readonly WordPart[] | undefined, text: Bytes): Bytes[] {
  if (!parts) return text.match(/\\.|[{},]|[^{},\\]+|\\/gs) ?? [];
  return parts.flatMap((part) => {
    if (part.type === "Literal") return atomsOf(undefined, part.text);
    if (part.type !== "BraceExpansion" && part.type !== "Glob") return part.text;
    if (!part.parts) return atomsOf(undefined, part.text);
    return [part.text.slice(0, 1), ...atomsOf(part.parts, ""), part.text.slice(-1)];
  });
}

const WORD_BYTES = 48;

/** `1..5`, `a..e` or `01..10..3`. */
function sequence(text: Bytes, meter: Meter): Bytes[] | undefined {
  const [, from, to, by = "1"] = /^([-+]?\d+|[A-Za-z])\.\.([-+]?\d+|[A-Za-z])(?:\.\.([-+]?\d+))?$/.exec(text) ?? [];
  if (!from || !to || /\d/.test(from) !== /\d/.test(to)) return undefined;
  const isNumber = /\d/.test(from);
  const [first = 0n, last = 0n] = [from, to].map((end) => BigInt(isNumber ? end : end.charCodeAt(0)));
  if (BigInt.asIntN(64, first) !== first || BigInt.asIntN(64, last) !== last) return undefined;
  const size = BigInt(by.replace(/^[-+]/, "")) || 1n;
  const step = last < first ? -size : size;
  const count = Number((last - first) / step) + 1;
  const width = /^-?0\d/.test(from) || /^-?0\d/.test(to) ? Math.max(from.length, to.length) : 0;
  meter.allow(count * (WORD_BYTES + width));
  meter.step(count);
  return Array.from({ length: count }, (_, index) => {
    const value = first + BigInt(index) * step;
    if (!isNumber) return String.fromCharCode(Number(value)).replace(/[`\\]/, (char) => (char === "`" ? "\\`" : "''"));
    return value < 0n ? `-${String(-value).padStart(width - 1, "0")}` : String(value).padStart(width, "0");
  });
}

function expand(atoms: Bytes[], meter: Meter): Bytes[] {
  for (let open = atoms.indexOf("{"); open >= 0; open = atoms.indexOf("{", open + 1)) {
    const cuts = [open];
    let close = open + 1;
    for (let depth = 0; close < atoms.length && (depth > 0 || atoms[close] !== "}"); close++) {
      if (atoms[close] === "," && depth === 0) cuts.push(close);
      depth += atoms[close] === "{" ? 1 : atoms[close] === "}" ? -1 : 0;
    }
    meter.step(close - open);
    if (close === atoms.length) continue;
    let bytes = 0;
    const counted = (words: Bytes[]) => {
      for (const word of words) bytes += word.length + WORD_BYTES;
      meter.allow(bytes);
      meter.step(words.length);
      return words;
    };
    const choices =
      cuts.length > 1
        ? cuts.flatMap((cut, index) => counted(expand(atoms.slice(cut + 1, cuts[index + 1] ?? close), meter)))
        : sequence(atoms.slice(open + 1, close).join(""), meter);
    if (!choices) continue;
    const before = atoms.slice(0, open).join("");
    const endings = expand(atoms.slice(close + 1), meter);
    bytes = 0;
    return choices.flatMap((choice) => counted(endings.map((ending) => before + choice + ending)));
  }
  return [atoms.join("")];
}

/** The sources of the words that a word's braces stand for, or `undefined` if it has none to expand. */
export function expandBraces(word: Word, meter: Meter): Bytes[] | undefined {
  if (!/(?<!(?<!\\)\$)\{/.test(word.text) || !/,|\.\./.test(word.text)) return undefined;
  const words = expand(atomsOf(word.parts, word.text), meter);
  return words.length === 1 && words[0] === word.text ? undefined : words;
}
