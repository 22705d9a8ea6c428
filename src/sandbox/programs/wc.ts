import type { Bytes } from "../system/bytes.js";
import { charSize, codePointAt } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import { quoteName, showName } from "./gnu/messages.js";
import { eachChunk, eachInput } from "./gnu/operands.js";
import { widthOf } from "./gnu/width.js";

const parse = defineOptions({
  options: {
    lines: "-l --lines",
    words: "-w --words",
    chars: "-m --chars",
    bytes: "-c --bytes",
    longest: "-L --max-line-length",
  },
  lacking: "--files0-from --debug",
});

const KINDS = ["lines", "words", "chars", "bytes", "longest"] as const;
type Counts = Record<(typeof KINDS)[number], number>;

const SPACE = /[\t-\r \xa0\u1680\u2000-\u200a\u202f\u205f\u2060\u3000]/;
const UNPRINTABLE = /[\p{Cc}\p{Cn}\u2028\u2029]/u;

/** Adds up an input. Words, characters and widths take longer, so they are counted only if `inDetail` is set. */
function* count(context: Context, reader: Reader, counts: Counts, inDetail: boolean): Task {
  let [inWord, column, rest] = [false, 0, ""];
  const scan = (text: Bytes, end: number) => {
    let at = 0;
    for (let size = 1; at < end; at += size) {
      const code = text.charCodeAt(at);
      size = code > 127 && context.utf8 ? charSize(text, at) : 1;
      if (code < 128 || size > 1 || !context.utf8) counts.chars++;
      if (code > 127 && size === 1) continue;
      const isPlain = code > 32 && code < 127;
      const char = isPlain ? "" : String.fromCodePoint(codePointAt(text, at));
      const isSpace = !isPlain && SPACE.test(char);
      if (!isPlain && !isSpace && UNPRINTABLE.test(char)) continue;
      if (!inWord && !isSpace) counts.words++;
      inWord = !isSpace;
      if (code === 9) column += 8 - (column % 8);
      else if (code < 32) column = code === 11 ? column : 0;
      else column += size > 1 ? widthOf(char) : 1;
      if (column > counts.longest) counts.longest = column;
    }
    context.step(end / 8);
    return text.slice(at);
  };
  yield* eachChunk(reader, (chunk) => {
    counts.bytes += chunk.length;
    for (let at = chunk.indexOf("\n"); at >= 0; at = chunk.indexOf("\n", at + 1)) counts.lines++;
    // A character may go on in the next chunk.
    if (inDetail) rest = scan(rest + chunk, rest.length + chunk.length - 3);
  });
  scan(rest, rest.length);
}

/** The columns are as wide as the sum of the files' sizes, and at least 7 if a size is not known. */
function columnWidth(context: Context, names: Bytes[]): number {
  let [size, least] = [0, 1];
  for (const name of names) {
    const entry = context.find(name === "-" ? "/dev/stdin" : name);
    if (entry?.kind === "file") size += entry.size;
    else if (entry) least = 7;
  }
  return Math.max(least, String(size).length);
}

/** Counts lines, words and bytes. */
export const wc: Program = function* (context) {
  const { options, operands, given } = parse(context);
  const kinds = KINDS.filter((kind) => (given.length > 0 ? options[kind] : /lines|words|bytes/.test(kind)));
  const width =
    kinds.length === 1 && operands.length < 2 ? 1 : columnWidth(context, operands.length > 0 ? operands : ["-"]);
  const inDetail = kinds.some((kind) => kind !== "lines" && kind !== "bytes");
  const zero = (): Counts => ({ lines: 0, words: 0, chars: 0, bytes: 0, longest: 0 });
  const total = zero();
  const print = (counts: Counts, name: Bytes) => {
    const label = operands.length > 0 ? ` ${name.includes("\n") ? quoteName(context, name) : name}` : "";
    context.print(`${kinds.map((kind) => String(counts[kind]).padStart(width)).join(" ")}${label}\n`);
  };
  const status = yield* eachInput(context, operands, function* (reader, name) {
    const counts = zero();
    const isFolder = reader.stream.file?.entry.kind === "directory";
    if (isFolder) context.warn(`${showName(context, name)}: Is a directory`);
    else yield* count(context, reader, counts, inDetail);
    print(counts, name);
    for (const kind of kinds)
      total[kind] = kind === "longest" ? Math.max(total[kind], counts[kind]) : total[kind] + counts[kind];
    return Number(isFolder);
  });
  if (operands.length > 1) print(total, "total");
  return status;
};
