import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { delimiterOf } from "./gnu/operands.js";

const parse = defineOptions({ options: { zero: "-0 --null" }, usageStatus: 2, stopAtOperand: true });

/** Prints the named variables, or all of them. */
export const printenv: Program = (context) => {
  const { options, operands } = parse(context);
  const lines =
    operands.length > 0
      ? operands.map((name) => context.env.get(name))
      : [...context.env].map((pair) => pair.join("="));
  for (const line of lines) if (line !== undefined) context.print(line + delimiterOf(options));
  return lines.includes(undefined) ? 1 : 0;
};
