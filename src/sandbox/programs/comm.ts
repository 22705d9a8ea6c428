import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands } from "./gnu/messages.js";
import { delimiterOf, openInput } from "./gnu/operands.js";
import { ORDER_OPTIONS, OrderCheck } from "./gnu/sorted-input.js";

const parse = defineOptions({
  options: {
    ...ORDER_OPTIONS,
    first: "-1",
    second: "-2",
    both: "-3",
    separator: "--output-delimiter =",
    total: "--total",
  },
});

/** Prints the lines that are only in the first sorted file, only in the second, and in both. */
export const comm: Program = function* (context) {
  const { options, operands, given } = parse(context);
  expectOperands(context, operands, 2, 2);
  const [end, separator] = [delimiterOf(options), (options.separator ?? "\t") || "\0"];
  const check = new OrderCheck(context, given);
  /** Each input has its current line and the two before it. */
  const inputs = operands.map((name) => ({ reader: openInput(context, name), lines: [] as (Bytes | undefined)[] }));
  for (const input of inputs) input.lines = [yield* input.reader.line(end)];
  const isShown = [!options.first, !options.second, !options.both];
  const totals = [0, 0, 0];
  for (;;) {
    const [left, right] = inputs.map(({ lines }) => lines[0]);
    if (left === undefined && right === undefined) break;
    const column = left === right ? 2 : right === undefined || (left !== undefined && left < right) ? 0 : 1;
    check.hasUnpaired ||= column < 2;
    totals[column] = (totals[column] ?? 0) + 1;
    const indent = separator.repeat(isShown.slice(0, column).filter(Boolean).length);
    if (isShown[column]) context.print(indent + (column === 1 ? right : left) + end);
    context.step(8);
    for (const [side, input] of inputs.entries()) {
      if (column === 1 - side) continue;
      input.lines = [yield* input.reader.line(end), ...input.lines.slice(0, 2)];
      const [after, before] = input.lines.slice(input.lines[0] === undefined ? 1 : 0);
      check.compare(side, before, after, `file ${side + 1} is not in sorted order`);
    }
  }
  if (options.total) context.print([...totals, "total"].join(separator) + end);
  return check.finish();
};
