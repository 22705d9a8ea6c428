import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { expectOperands } from "./gnu/messages.js";
import { delimiterOf } from "./gnu/operands.js";
import { baseName } from "./gnu/paths.js";

const parse = defineOptions({
  options: { multiple: "-a --multiple", suffix: "-s --suffix =", zero: "-z --zero" },
  stopAtOperand: true,
});

/** Prints the last name in a path. */
export const basename: Program = (context) => {
  const { options, operands } = parse(context);
  const takesMany = options.multiple || options.suffix !== undefined;
  expectOperands(context, operands, 1, takesMany ? Infinity : 2);
  const suffix = takesMany ? options.suffix : operands.splice(1)[0];
  for (const name of operands.map(baseName)) {
    const hasSuffix = suffix && name !== suffix && name.endsWith(suffix);
    context.print((hasSuffix ? name.slice(0, -suffix.length) : name) + delimiterOf(options));
  }
  return 0;
};
