import type { Bytes } from "../system/bytes.js";
import { changeCase } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import { integerIn } from "./gnu/counts.js";
import { expectOperands, fail, lack, quoteValue } from "./gnu/messages.js";
import { delimiterOf, LINE_BYTES, openInput } from "./gnu/operands.js";
import { ORDER_OPTIONS, OrderCheck } from "./gnu/sorted-input.js";

const parse = defineOptions({
  options: {
    ...ORDER_OPTIONS,
    firstField: "-1 =",
    secondField: "-2 =",
    bothFields: "-j =",
    also: "-a =",
    only: "-v =",
    filler: "-e =",
    format: "-o =",
    separator: "-t =",
    ignoreCase: "-i --ignore-case",
    header: "--header",
  },
});

interface Row {
  fields: Bytes[];
  key: Bytes;
}

/** Joins the lines of two sorted files that have the same key. */
export const join: Program = function* (context) {
  const { options, operands, given } = parse(context);
  const valuesOf = (...keys: string[]) => given.filter(({ key }) => keys.includes(key)).map(({ value = "" }) => value);
  if (operands.length > 2 && (options.format || options.bothFields)) lack("the old forms of join -o and -j");
  expectOperands(context, operands, 2, 2);
  const keyFields = ["firstField", "secondField"].map((key) => {
    const [field = 1, other] = new Set(
      valuesOf(key, "bothFields").map((text) => integerIn(context, text, "invalid field number", 1)),
    );
    return other ? fail(`incompatible join fields ${field - 1}, ${other - 1}`) : field - 1;
  });
  const unpaired = valuesOf("also", "only").map((text) =>
    /^[12]$/.test(text) ? Number(text) - 1 : fail(`invalid field number: ${quoteValue(context, text)}`),
  );
  const specs = valuesOf("format").flatMap((list) => (list === "auto" ? [] : list.split(/[, \t]/)));
  const format = specs.map((spec) =>
    /^(0|[12]\.0*[1-9]\d*)$/.test(spec)
      ? spec.split(".").map(Number)
      : fail(`invalid field specifier: ${quoteValue(context, spec)}`),
  );
  const separator = options.separator === "\\0" ? "\0" : options.separator;
  if (separator && separator.length > 1) fail(`multi-character tab ${quoteValue(context, separator)}`);
  if (operands.every((name) => name === "-")) fail("both files cannot be standard input");
  const [readers, end, check] = [
    operands.map((name) => openInput(context, name)),
    delimiterOf(options),
    new OrderCheck(context, given),
  ];
  const lastKeys: (Bytes | undefined)[] = [];

  function* read(side: number): Task<Row | undefined> {
    const line = yield* (readers[side] as Reader).line(end);
    if (line === undefined) return undefined;
    context.step(8 + line.length / 8);
    context.meter.allow(line.length * 8);
    const text = separator === undefined ? line.replace(/^[ \t\n]+/, "") : line;
    const fields = text ? text.split(separator === undefined ? /[ \t\n]+/ : separator || "\n") : [];
    const typed = fields[keyFields[side] as number] ?? "";
    const key = options.ignoreCase ? changeCase(typed, "upper", false) : typed;
    check.compare(side, lastKeys[side], key, `${operands[side]}: is not sorted: ${line}`);
    lastKeys[side] = key;
    return { fields, key };
  }
  let rows = [yield* read(0), yield* read(1)];
  const counts = options.format === "auto" ? rows.map((row) => row?.fields.length ?? 0) : [];
  const print = (pair: (Row | undefined)[]) => {
    const key = pair[0] ? pair[0].fields[keyFields[0] as number] : pair[1]?.fields[keyFields[1] as number];
    const others = (row: Row | undefined, side: number) =>
      Array.from({ length: counts[side] ?? row?.fields.length ?? 0 }, (_, at) => row?.fields[at]).toSpliced(
        keyFields[side] as number,
        1,
      );
    const fields =
      format.length > 0
        ? format.map(([side, at = 0]) => (side ? pair[side - 1]?.fields[at - 1] : key))
        : [key, ...pair.flatMap(others)];
    context.step(8 + fields.length);
    context.meter.allow(fields.length * (options.filler?.length ?? 0));
    context.print(
      fields.map((field) => field || (options.filler ?? "")).join(separator === "" ? "\n" : (separator ?? " ")) + end,
    );
  };
  if (options.header && (rows[0] || rows[1])) {
    print(rows);
    lastKeys.length = 0;
    rows = [yield* read(0), yield* read(1)];
  }
  for (let [left, right] = rows; left || right; [left, right] = rows) {
    if (left && right && left.key === right.key) {
      const groups: Row[][] = [[], []];
      let held = 0;
      for (const [side, group] of groups.entries()) {
        for (let row = rows[side]; row?.key === left.key; row = rows[side]) {
          const size = row.fields.reduce((sum, field) => sum + field.length + LINE_BYTES, LINE_BYTES);
          context.hold(size);
          held += size;
          group.push(row);
          rows[side] = yield* read(side);
        }
      }
      for (const first of options.only ? [] : (groups[0] as Row[])) {
        for (const second of groups[1] as Row[]) print([first, second]);
        if (context.step()) yield* context.pause();
      }
      context.hold(-held);
    } else {
      const side = !right || (left && left.key < right.key) ? 0 : 1;
      if (unpaired.includes(side)) print(side ? [undefined, right] : [left, undefined]);
      rows[side] = yield* read(side);
      check.hasUnpaired ||= Boolean(left && right);
    }
  }
  return check.finish();
};
