import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { attempt, fail, lack, misuse, quoteName, quoteValue } from "./gnu/messages.js";
import { delimiterOf } from "./gnu/operands.js";
import { canonicalPath } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    clear: "-i --ignore-environment",
    unset: "-u --unset =",
    folder: "-C --chdir =",
    split: "-S --split-string =",
    zero: "-0 --null",
  },
  lacking: "-v --debug --block-signal --default-signal --ignore-signal --list-signal-handling",
  usageStatus: 125,
  stopAtOperand: true,
});

/** Runs a command with other variables, or prints the variables. */
export const env: Program = (context) => {
  let { args } = context;
  const [, attached, text = args[1]] = /^(?:-S|--split-string=)(?=(.)?)(.+)?/s.exec(args[0] ?? "") ?? [0, 0, ""];
  if (text) {
    if (/['"\\$#]/.test(text)) lack("quotes, escapes and variables in env -S");
    args = [...text.split(/[\t-\r ]+/).filter(Boolean), ...args.slice(attached ? 1 : 2)];
  }
  const { options, operands, given } = parse({ name: context.name, args });
  if (options.split) lack("env -S after another option");
  const isCleared = operands[0] === "-" ? operands.shift() : options.clear;
  const variables = new Map(isCleared ? [] : context.env);
  for (const { key, value = "" } of isCleared ? [] : given) {
    if (key !== "unset") continue;
    if (!/^[^=]+$/.test(value)) fail(`cannot unset ${quoteValue(context, value)}: Invalid argument`, 125);
    variables.delete(value);
  }
  for (let word = operands[0]; word?.includes("="); word = operands[0]) {
    variables.set(word.slice(0, word.indexOf("=")), word.slice(word.indexOf("=") + 1));
    operands.shift();
  }
  const { folder } = options;
  if (operands.length === 0) {
    if (folder !== undefined) misuse(context, "must specify command with --chdir (-C)", 125);
    for (const [name, value] of variables) context.print(`${name}=${value}${delimiterOf(options)}`);
    return 0;
  }
  if (options.zero) misuse(context, "cannot specify --null (-0) with command", 125);
  const enter = (name: Bytes) =>
    attempt(
      `cannot change directory to ${quoteName(context, name)}`,
      () => canonicalPath(context, name && `${name}/`, "all"),
      125,
    );
  return context.execute(operands, { env: variables, cwd: folder === undefined ? context.cwd : enter(folder) });
};
