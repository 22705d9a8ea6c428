import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { BYTES_PER_STEP } from "../system/streams.js";

const parse = defineOptions({ options: {} });

/** Prints a line again and again. */
export const yes: Program = function* (context) {
  const { operands } = parse(context);
  const line = `${operands.length > 0 ? operands.join(" ") : "y"}\n`;
  const block = line.repeat(Math.ceil(8192 / line.length));
  for (;;) {
    context.print(block);
    if (context.step(block.length / BYTES_PER_STEP)) yield* context.pause();
  }
};
