import type { Bytes } from "../../system/bytes.js";
import type { Context, Program } from "../../system/context.js";
import { defineOptions } from "../../system/options.js";
import type { Task } from "../../system/scheduler.js";
import { attempt, choose, fail, lack, quoteValue, showName } from "../gnu/messages.js";
import { delimiterOf, eachLine, LINE_BYTES, printAll } from "../gnu/operands.js";
import { order } from "../gnu/version-order.js";
import { compareByKey, readKey, type Sortable, valueOfKey } from "./keys.js";

const parse = defineOptions({
  options: {
    b: "-b --ignore-leading-blanks",
    d: "-d --dictionary-order",
    f: "-f --ignore-case",
    g: "-g --general-numeric-sort",
    h: "-h --human-numeric-sort",
    i: "-i --ignore-nonprinting",
    M: "-M --month-sort",
    n: "-n --numeric-sort",
    r: "-r --reverse",
    V: "-V --version-sort",
    check: "-c",
    checkQuietly: "-C",
    checkMode: "--check =?",
    key: "-k --key =",
    merge: "-m --merge",
    output: "-o --output =",
    stable: "-s --stable",
    separator: "-t --field-separator =",
    unique: "-u --unique",
    zero: "-z --zero-terminated",
    resources: "-S -T --buffer-size --temporary-directory --parallel =",
  },
  lacking: "-R -y --random-sort --random-source --sort --batch-size --compress-program --debug --files0-from",
  usageStatus: 2,
});

interface Row {
  line: Bytes;
  values: Sortable[];
}

/** How many rows are sorted in one go. Longer lists are merged from such runs, with pauses in between. */
const RUN_ROWS = 8192;

/** Merges lists in pairs until one is left. Of equal rows, that of the earlier list comes first. */
function* merged(context: Context, lists: Row[][], compare: (left: Row, right: Row) => number): Task<Row[]> {
  if (lists.length < 2) return lists[0] ?? [];
  const left = yield* merged(context, lists.slice(0, lists.length >> 1), compare);
  const right = yield* merged(context, lists.slice(lists.length >> 1), compare);
  const rows: Row[] = [];
  let [x, y] = [0, 0];
  while (x < left.length && y < right.length) {
    rows.push((compare(left[x] as Row, right[y] as Row) <= 0 ? left[x++] : right[y++]) as Row);
    if (context.meter.pauseDue) yield* context.pause();
  }
  return rows.concat(left.slice(x), right.slice(y));
}

/** Sorts, merges or checks lines, in byte order. */
export const sort: Program = function* (context) {
  if (context.args.some((arg) => /^\+\d/.test(arg))) lack("sort +POS");
  const { options, operands, given } = parse(context);
  const valuesOf = (wanted: string) => given.filter(({ key }) => key === wanted).map(({ value = "" }) => value);
  const letters = given.map(({ key }) => (key.length === 1 ? key : "")).join("");
  const typedKeys = valuesOf("key");
  if (typedKeys.length === 0 && /[^r]/.test(letters)) typedKeys.push("1");
  const keys = typedKeys.map((text) => readKey(context, text, letters));
  const separator = options.separator === "\\0" ? "\0" : options.separator;
  if (separator !== undefined && separator.length !== 1) {
    fail(separator ? `multi-character tab ${quoteValue(context, separator)}` : "empty tab", 2);
  }
  if (new Set(valuesOf("separator")).size > 1) fail("incompatible tabs", 2);
  const mode =
    options.checkMode && choose(context, "--check", options.checkMode, ["quiet", "silent", "diagnose-first"]);
  const isQuiet = options.checkQuietly || mode === "quiet" || mode === "silent";
  const checks = isQuiet || options.check || mode !== undefined;
  if (checks && (operands.length > 1 || options.output !== undefined || (isQuiet && options.check))) {
    fail("option -c takes one file, and neither -C nor -o", 2);
  }

  const compare = (left: Row, right: Row): number => {
    context.step(1 + keys.length + Math.min(left.line.length, right.line.length) / 256);
    for (const [at, key] of keys.entries()) {
      const result = compareByKey(key, left.values[at] as Sortable, right.values[at] as Sortable);
      if (result) return result;
    }
    if (keys.length > 0 && (options.stable || options.unique)) return 0;
    return options.r ? order(right.line, left.line) : order(left.line, right.line);
  };
  const end = delimiterOf(options);
  const lists: Row[][] = [];
  for (const name of operands.length > 0 ? operands : ["-"]) {
    const reader = attempt(`cannot read: ${showName(context, name)}`, () => context.open(name), 2);
    if (reader.stream.file?.entry.kind === "directory")
      fail(`read failed: ${showName(context, name)}: Is a directory`, 2);
    const rows: Row[] = [];
    yield* eachLine(reader, end, (line) => {
      context.hold(line.length + LINE_BYTES * (1 + keys.length));
      context.step(keys.length * (4 + line.length / 16));
      rows.push({ line, values: keys.map((key) => valueOfKey(line, key, separator)) });
    });
    reader.close();
    if (checks) {
      const at = rows.findIndex((row, at) => at > 0 && compare(rows[at - 1] as Row, row) > (options.unique ? -1 : 0));
      if (at > 0 && !isQuiet) context.warn(`${name}:${at + 1}: disorder: ${rows[at]?.line}`);
      return at > 0 ? 1 : 0;
    }
    if (options.merge) lists.push(rows);
    for (let at = 0; at < rows.length && !options.merge; at += RUN_ROWS) {
      lists.push(rows.slice(at, at + RUN_ROWS).sort(compare));
      if (context.step()) yield* context.pause();
    }
  }
  const rows = yield* merged(context, lists, compare);
  const kept = options.unique ? rows.filter((row, at) => at === 0 || compare(rows[at - 1] as Row, row) !== 0) : rows;
  const { output } = options;
  const writer =
    output === undefined
      ? undefined
      : attempt(`open failed: ${showName(context, output)}`, () => context.create(output), 2);
  yield* printAll(
    context,
    kept.map(({ line }) => line),
    end,
    writer,
  );
  return 0;
};
