import type { Program } from "../system/context.js";
import { reasonOf } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import { expectOperands, fail, showName } from "./gnu/messages.js";
import { delimiterOf, forEach } from "./gnu/operands.js";
import { canonicalPath, linkTarget } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    folders: "-f --canonicalize",
    all: "-e --canonicalize-existing",
    none: "-m --canonicalize-missing",
    noNewline: "-n --no-newline",
    quiet: "-q -s --quiet --silent",
    verbose: "-v --verbose",
    zero: "-z --zero",
  },
});

/** Prints what each link holds, or each path in its canonical form. */
export const readlink: Program = (context) => {
  const { options, operands, given } = parse(context);
  expectOperands(context, operands, 1);
  const keys = given.map(({ key }) => key);
  const mustExist = keys.findLast((key) => key === "folders" || key === "all" || key === "none");
  const isVerbose = keys.findLast((key) => key === "quiet" || key === "verbose") === "verbose";
  if (options.noNewline && operands.length > 1) context.warn("ignoring --no-newline with multiple arguments");
  const end = options.noNewline && operands.length === 1 ? "" : delimiterOf(options);
  return forEach(context, operands, (name) => {
    try {
      context.print((mustExist ? canonicalPath(context, name, mustExist) : linkTarget(context, name)) + end);
    } catch (error) {
      const message = `${showName(context, name)}: ${reasonOf(error)}`;
      fail(isVerbose ? message : "");
    }
  });
};
