import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { END_OPTIONS, eachEnd, takeFirst, takeLast } from "./gnu/ends.js";

const parse = defineOptions({ options: END_OPTIONS });

/** Rewrites the old form of a first option, such as `-5` or `-2k`. */
function modernized([first = "", ...rest]: readonly Bytes[]): Bytes[] | undefined {
  const [, count, letters = ""] = /^-(\d+)([cbkmlqvz]*)$/.exec(first) ?? [];
  const unit = letters.replace(/[qvz]/g, "").slice(-1) || "l";
  const switches = (letters.match(/[qvz]/g) ?? []).map((letter) => `-${letter}`);
  return count ? [unit === "l" ? "-n" : "-c", count + unit.replace(/[cl]/, ""), ...switches, ...rest] : undefined;
}

/** Prints the start of each input. */
export const head: Program = (context) => {
  const print = (bytes: Bytes) => context.print(bytes);
  const parsed = parse({ name: context.name, args: modernized(context.args) ?? context.args });
  return eachEnd(context, parsed, function* (reader, amount) {
    const isAllBut = amount.sign === "-";
    const rest = yield* isAllBut ? takeLast(context, reader, amount, print) : takeFirst(reader, amount, print);
    // The next program finds the rest of a file. Of a pipe, only a count of bytes is read exactly.
    if (reader.stream.file || !(isAllBut || amount.delimiter)) reader.stream.unread(rest);
  });
};
