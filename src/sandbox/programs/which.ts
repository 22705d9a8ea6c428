import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { fail } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";
import { programPaths } from "./gnu/paths.js";

const parse = defineOptions({ options: { all: "-a" }, lacking: "-s", usageStatus: 2, stopAtOperand: true });

/** Prints the file that each command name stands for. */
export const which: Program = (context) => {
  const { options, operands } = parse(context);
  if (operands.length === 0) return 1;
  return forEach(context, operands, (name) => {
    let found = false;
    for (const path of programPaths(context, name)) {
      context.print(`${path}\n`);
      found = true;
      if (!options.all) break;
    }
    if (!found) fail("");
  });
};
