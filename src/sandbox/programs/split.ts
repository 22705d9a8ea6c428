import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { integerIn, sizeIn } from "./gnu/counts.js";
import { takeFirst } from "./gnu/ends.js";
import { attempt, expectOperands, fail, lack, misuse, quoteName, quoteValue, showName } from "./gnu/messages.js";

const parse = defineOptions({
  options: {
    lines: "-l --lines =",
    bytes: "-b --bytes =",
    chunks: "-n --number =",
    length: "-a --suffix-length =",
    numeric: "-d",
    numericFrom: "--numeric-suffixes =?",
    extension: "--additional-suffix =",
    skipEmpty: "-e --elide-empty-files",
    verbose: "--verbose",
  },
  lacking: "-C -t -u -x -0 -1 -2 -3 -4 -5 -6 -7 -8 -9 --line-bytes --separator --unbuffered --hex-suffixes --filter",
});

/** The suffixes in order. Where they may grow, the last letter never leads one but begins a longer series. */
function* suffixes(letters: string, length: number, mayGrow: boolean, from: number): Generator<string> {
  const base = letters.length;
  for (let [prefix, size] = ["", length]; ; [prefix, size] = [prefix + letters.at(-1), size + 1]) {
    for (let number = from; number < base ** (size - 1) * (mayGrow ? base - 1 : base); number++) {
      yield prefix +
        number
          .toString(base)
          .padStart(size, "0")
          .replace(/./g, (digit) => letters.charAt(Number.parseInt(digit, base)));
    }
    if (!mayGrow) return;
  }
}

/** Writes its input to several files. */
export const split: Program = function* (context) {
  const { options, operands, given } = parse(context);
  const { bytes, chunks, numericFrom, extension = "" } = options;
  if (given.filter(({ key }) => /^(lines|bytes|chunks)$/.test(key)).length > 1)
    misuse(context, "cannot split in more than one way");
  if (chunks?.includes("/")) lack(`split -n ${chunks}`);
  if (extension.includes("/"))
    misuse(context, `invalid suffix ${quoteValue(context, extension)}, contains directory separator`);
  expectOperands(context, operands, 0, 2);
  const [name = "-", prefix = "x"] = operands;
  let count =
    bytes === undefined ? integerIn(context, options.lines ?? "1000", "invalid number of lines", 1) : sizeIn(bytes);
  if (!count) fail(`invalid number of bytes: ${quoteValue(context, bytes ?? "")}`);
  const pieces = chunks === undefined ? 0 : integerIn(context, chunks, "invalid number of chunks", 1);
  const letters = options.numeric || numericFrom !== undefined ? "0123456789" : "abcdefghijklmnopqrstuvwxyz";
  const from = integerIn(context, numericFrom || "0", "invalid start value for numerical suffix");
  const needed = pieces && (pieces - 1 + (from < pieces ? from : 0)).toString(letters.length).length;
  const length = integerIn(context, options.length ?? "0", "invalid suffix length");
  if (length && length < needed) fail(`the suffix length needs to be at least ${needed}`);
  context.meter.allow(length);
  const names = suffixes(letters, length || Math.max(2, needed), !length && !pieces && !numericFrom, from);
  const reader = attempt(`cannot open ${quoteName(context, name)} for reading`, () => context.open(name));
  const input = reader.stream.file;
  if (pieces) count = Math.floor((input ?? fail(`${name}: cannot determine file size`)).entry.size / pieces) || 1;

  for (let made = 1; !(yield* reader.atEnd()) || (made <= pieces && !options.skipEmpty); made++) {
    const path = prefix + (names.next().value ?? fail("output file suffixes exhausted")) + extension;
    if (input && context.find(path)?.inode === input.entry.inode)
      fail(`${quoteName(context, path)} would overwrite input; aborting`);
    if (options.verbose) context.print(`creating file ${quoteName(context, path)}\n`);
    const writer = attempt(showName(context, path), () => context.create(path));
    const amount = {
      count: made === pieces ? Infinity : count,
      sign: "",
      delimiter: (bytes ?? chunks) ? undefined : "\n",
    };
    reader.unread(yield* takeFirst(reader, amount, (piece) => writer.write(piece)));
    writer.close();
  }
  return 0;
};
