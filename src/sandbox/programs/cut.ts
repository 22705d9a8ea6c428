import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { misuse, quoteValue } from "./gnu/messages.js";
import { delimiterOf, eachInput, eachLine } from "./gnu/operands.js";

const parse = defineOptions({
  options: {
    bytes: "-b -c --bytes --characters =",
    fields: "-f --fields =",
    delimiter: "-d --delimiter =",
    onlyDelimited: "-s --only-delimited",
    complement: "--complement",
    separator: "--output-delimiter =",
    ignored: "-n",
    zero: "-z --zero-terminated",
  },
});

/** The start and end of a slice. */
type Range = [number, number];

function readRanges(context: Context, list: Bytes, isFields: boolean): Range[] {
  const ranges = list.split(/[, \t]/).map((item): Range => {
    const [typed, first, dash, last] = /^(\d*)(-?)(\d*)$/.exec(item) ?? [];
    const what = isFields ? "field" : "byte/character position";
    if (typed === undefined) misuse(context, `invalid ${what}${isFields ? " value" : ""} ${quoteValue(context, item)}`);
    if (item === "-") misuse(context, "invalid range with no endpoint: -");
    const [from, to] = [Number(first || (dash && 1)), dash ? Number(last || Infinity) : Number(first)];
    if (from === 0) misuse(context, `${what}s are numbered from 1`);
    return to < from ? misuse(context, "invalid decreasing range") : [from - 1, to];
  });
  const merged: Range[] = [];
  for (const range of ranges.sort(([left], [right]) => left - right)) {
    const last = merged.at(-1);
    if (last && range[0] < last[1]) last[1] = Math.max(last[1], range[1]);
    else merged.push(range);
  }
  return merged;
}

function complementOf(ranges: Range[]): Range[] {
  const gaps = [...ranges, [Infinity]].map(([from = 0], at): Range => [ranges[at - 1]?.[1] ?? 0, from]);
  return gaps.filter(([from, to]) => from < to);
}

/** Prints some bytes or fields of each line. As in GNU's, `-c` counts bytes. */
export const cut: Program = (context) => {
  const { options, operands, given } = parse(context);
  const isFields = options.fields !== undefined;
  const lists = given.filter(({ key }) => key === "bytes" || key === "fields");
  if (lists.length > 1) misuse(context, "only one list may be specified");
  if ((options.delimiter?.length ?? 0) > 1) misuse(context, "the delimiter must be a single character");
  const list = lists[0]?.value ?? misuse(context, "you must specify a list of bytes, characters, or fields");
  if (!isFields && (options.delimiter !== undefined || options.onlyDelimited)) {
    misuse(context, "an input delimiter may be specified only when operating on fields");
  }
  const chosen = readRanges(context, list, isFields);
  const ranges = options.complement ? complementOf(chosen) : chosen;
  const [end, delimiter] = [delimiterOf(options), (options.delimiter ?? "\t") || "\0"];
  const separator = options.separator === "" ? "\0" : (options.separator ?? (isFields ? delimiter : ""));
  const print = (line: Bytes) => {
    context.step(ranges.length + line.length / 32);
    let parts: Bytes[];
    if (!isFields) parts = ranges.filter(([from]) => from < line.length).map((range) => line.slice(...range));
    else if (line.includes(delimiter)) {
      context.meter.allow(line.length * 8);
      const fields = line.split(delimiter);
      parts = ranges.flatMap((range) => fields.slice(...range));
    } else if (options.onlyDelimited) return;
    else parts = [line];
    context.meter.allow(parts.length * separator.length);
    context.print(parts.join(separator) + end);
  };
  return eachInput(context, operands, function* (reader) {
    if (!isFields || delimiter !== end) return yield* eachLine(reader, end, print);
    // Where lines are the fields, the whole input is one record.
    const all = yield* reader.all();
    if (all.indexOf(end) === all.length - 1 && all)
      context.print(ranges[0]?.[0] === 0 ? all : options.onlyDelimited ? "" : end);
    else if (all) print(all.endsWith(end) ? all.slice(0, -1) : all);
  });
};
