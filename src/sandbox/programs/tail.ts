import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { END_OPTIONS, eachEnd, takeFirst, takeLast } from "./gnu/ends.js";
import { eachChunk } from "./gnu/operands.js";

const parse = defineOptions({
  options: END_OPTIONS,
  lacking: "-f -F -s --follow --retry --pid --sleep-interval --max-unchanged-stats",
});

/** Rewrites the old form of an option, such as `-5` or `+2c`. It holds only with at most one file. */
function modernized([first = "", ...rest]: readonly Bytes[]): Bytes[] | undefined {
  const [, sign, count, unit, follows] = /^(?!-c?$)([-+])(\d*)([bcl]?)(f?)$/.exec(first) ?? [];
  if (!sign || (rest[0] === "--" ? rest.length > 2 : rest.length > 1 || /^-./.test(rest[0] ?? ""))) return undefined;
  const amount = `${sign}${count || 10}${unit === "b" ? unit : ""}`;
  return [unit === "b" || unit === "c" ? "-c" : "-n", amount, ...(follows ? ["-f"] : []), ...rest];
}

/** Prints the end of each input. */
export const tail: Program = (context) => {
  const parsed = parse({ name: context.name, args: modernized(context.args) ?? context.args });
  const counts = parsed.given.filter(({ value }) => value !== undefined).map(({ value = "" }) => value);
  if (/^-?0+$/.test(counts.at(-1) ?? "") && counts.every((count) => /^-?\d+$/.test(count))) return 0;
  return eachEnd(context, parsed, function* (reader, amount) {
    if (amount.sign !== "+") return context.print(yield* takeLast(context, reader, amount));
    context.print(yield* takeFirst(reader, { ...amount, count: amount.count - 1 }));
    yield* eachChunk(reader, (chunk) => context.print(chunk));
  });
};
