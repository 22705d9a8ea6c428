import { FileError } from "../files/errors.js";
import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { makeFolder, setMode } from "./gnu/attributes.js";
import { attempt, expectOperands, fail, lack, quoteName, quoteValue } from "./gnu/messages.js";
import { parseMode } from "./gnu/modes.js";
import { forEach } from "./gnu/operands.js";

const parse = defineOptions({
  options: { parents: "-p --parents", mode: "-m --mode =", verbose: "-v --verbose" },
  lacking: "-Z --context",
});

/** Makes folders. */
export const mkdir: Program = (context) => {
  const { options, operands } = parse(context);
  expectOperands(context, operands, 1);
  const { mode, parents } = options;
  if (/[st]/.test(mode ?? "")) lack(`mkdir -m ${mode}`);
  const change =
    mode === undefined
      ? mode
      : (parseMode(mode, context.inherited.umask) ?? fail(`invalid mode ${quoteValue(context, mode)}`));
  const make = (name: Bytes, isLast: boolean) => {
    const found = parents && context.find(name);
    if (found && found.kind === "directory") return;
    attempt(`cannot create directory ${quoteValue(context, name)}`, () => {
      if (found && !isLast) throw new FileError("ENOTDIR");
      makeFolder(context, name);
      if (!isLast && context.inherited.umask & 0o300) setMode(context, name, context.stat(name).mode | 0o300);
      if (isLast && change) setMode(context, name, change(0o777, true));
    });
    if (options.verbose) context.print(`mkdir: created directory ${quoteName(context, name)}\n`);
  };
  return forEach(context, operands, (name) => {
    if (parents && context.find(name)?.kind === "directory") return;
    for (const { index } of parents ? name.matchAll(/(?<=[^/])\/+(?=[^/])/g) : []) make(name.slice(0, index), false);
    make(name, true);
  });
};
