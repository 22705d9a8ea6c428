// What `head` and `tail` share.
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import { sizeIn } from "./counts.js";
import { fail, quoteName, quoteValue } from "./messages.js";
import { eachChunk, eachInput } from "./operands.js";

/** The options of both. */
export const END_OPTIONS = {
  bytes: "-c --bytes =",
  lines: "-n --lines =",
  quiet: "-q --quiet --silent",
  verbose: "-v --verbose",
  zero: "-z --zero-terminated",
} as const;

/** How much of an input is meant. */
interface Amount {
  count: number;
  /** The sign in front of the count, or "". */
  sign: string;
  /** What ends a line, or `undefined` to count bytes. */
  delimiter: Bytes | undefined;
}

/** Reads the amount that the options ask for, and runs `print` on each input under its header. */
export function eachEnd(
  context: Context,
  { given, operands }: { given: { key: string; value: Bytes | undefined }[]; operands: Bytes[] },
  print: (reader: Reader, amount: Amount) => Task,
): Task<number> {
  const line = given.some(({ key }) => key === "zero") ? "\0" : "\n";
  let amount: Amount = { count: 10, sign: "", delimiter: line };
  let hasHeaders = operands.length > 1;
  for (const { key, value = "" } of given) {
    if (key === "quiet" || key === "verbose") hasHeaders = key === "verbose";
    else if (key !== "zero") {
      const digits = value.replace(/^-/, "");
      // tail keeps to counting from the start once any of its counts had a plus.
      const sign = context.name === "tail" && amount.sign === "+" ? "+" : value.charAt(0);
      amount = { count: sizeIn(digits), sign, delimiter: key === "lines" ? line : undefined };
      if (Number.isNaN(amount.count)) fail(`invalid number of ${key}: ${quoteValue(context, digits)}`);
    }
  }
  let gap = "";
  const read = (reader: Reader, name: Bytes) => {
    if (hasHeaders) context.print(`${gap}==> ${name === "-" ? "standard input" : name} <==\n`);
    gap = "\n";
    return print(reader, amount);
  };
  return eachInput(context, operands, read, (name, isOpen) =>
    isOpen ? `error reading ${quoteName(context, name)}` : `cannot open ${quoteName(context, name)} for reading`,
  );
}

/** Passes on the first lines or bytes of an input, and returns what was read beyond them. */
export function* takeFirst(reader: Reader, { count, delimiter }: Amount, use?: (bytes: Bytes) => void): Task<Bytes> {
  for (let left = count; left > 0; ) {
    const chunk = yield* reader.chunk();
    if (!chunk) break;
    let end = delimiter ? 0 : Math.min(left, chunk.length);
    left -= end;
    while (delimiter && left > 0 && end < chunk.length) {
      const found = chunk.indexOf(delimiter, end);
      end = found < 0 ? chunk.length : found + 1;
      if (found >= 0) left--;
    }
    use?.(chunk.slice(0, end));
    if (left === 0) return chunk.slice(end);
  }
  return "";
}

function startOfLast(text: Bytes, { count, delimiter }: Amount): number {
  if (!delimiter) return Math.max(0, text.length - count);
  let start = text.length;
  for (let left = count; left > 0 && start > 0; left--)
    start = start < 2 ? 0 : text.lastIndexOf(delimiter, start - 2) + 1;
  return start;
}

/** Returns the last lines or bytes of an input, and passes on all that comes before them. */
export function* takeLast(context: Context, reader: Reader, amount: Amount, use?: (bytes: Bytes) => void): Task<Bytes> {
  let [kept, trimmedSize] = ["", 0];
  const trim = () => {
    const start = startOfLast(kept, amount);
    use?.(kept.slice(0, start));
    context.hold(-start);
    kept = kept.slice(start);
    trimmedSize = kept.length;
  };
  yield* eachChunk(reader, (chunk) => {
    context.hold(chunk.length);
    kept += chunk;
    if (kept.length > 2 * trimmedSize) trim();
  });
  trim();
  context.hold(-kept.length);
  return kept;
}
