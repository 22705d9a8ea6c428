import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands } from "./gnu/messages.js";
import { delimiterOf } from "./gnu/operands.js";
import { folderName } from "./gnu/paths.js";

const parse = defineOptions({ options: { zero: "-z --zero" } });

/** Prints the folder part of each path. */
export const dirname: Program = (context) => {
  const { options, operands } = parse(context);
  expectOperands(context, operands, 1);
  for (const path of operands) context.print(folderName(path) + delimiterOf(options));
  return 0;
};
