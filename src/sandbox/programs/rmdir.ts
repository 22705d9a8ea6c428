import { FileError } from "../files/errors.js";
import type { Program } from "../system/context.js";
import { reasonOf } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import { expectOperands, fail, quoteName } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";
import { baseName, folderName, trimSlashes } from "./gnu/paths.js";

const parse = defineOptions({
  options: { parents: "-p --parents", lenient: "--ignore-fail-on-non-empty", verbose: "-v --verbose" },
});

/** Removes empty folders. */
export const rmdir: Program = (context) => {
  const { options, operands } = parse(context);
  expectOperands(context, operands, 1);
  return forEach(context, operands, (typed) => {
    for (let name = typed; ; name = folderName(name)) {
      if (options.verbose) context.print(`rmdir: removing directory, ${quoteName(context, name)}\n`);
      try {
        if (/^\.\.?$/.test(baseName(name)) && context.stat(name))
          throw new FileError(baseName(name) === "." ? "EINVAL" : "ENOTEMPTY");
        context.files.remove(context.path(trimSlashes(name)), true);
      } catch (error) {
        const reason = reasonOf(error);
        if (options.lenient && (error as FileError).code === "ENOTEMPTY") return;
        fail(`failed to remove ${name === typed ? "" : "directory "}${quoteName(context, name)}: ${reason}`);
      }
      if (!options.parents || !trimSlashes(name).includes("/")) return;
    }
  });
};
