import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Task } from "../system/scheduler.js";
import { setMode } from "./gnu/attributes.js";
import { attempt, expectOperands, misuse, quoteName, quoteValue, showName } from "./gnu/messages.js";
import { modeText, parseMode } from "./gnu/modes.js";
import { forEach } from "./gnu/operands.js";
import { pathIn } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    recursive: "-R --recursive",
    changes: "-c --changes",
    verbose: "-v --verbose",
    quiet: "-f --silent --quiet",
    reference: "--reference =",
  },
  lacking: "--preserve-root --no-preserve-root",
});

/** Changes the modes of files. */
export const chmod: Program = (context) => {
  // A mode such as `-x` looks like an option.
  const end = context.args.indexOf("--");
  const isMode = (arg: Bytes, at: number) => (end < 0 || at < end) && /^-[rwxXstugoa,+=0-7]/.test(arg);
  const dashed = context.args.filter(isMode).join(",");
  const { options, operands, given } = parse({
    name: context.name,
    args: context.args.filter((arg, at) => !isMode(arg, at)),
  });
  const { reference } = options;
  expectOperands(context, operands, dashed || reference !== undefined ? 1 : 2);
  const typed =
    reference === undefined
      ? dashed || (operands.shift() ?? "")
      : `=${attempt(`failed to get attributes of ${quoteName(context, reference)}`, () => context.stat(reference)).mode.toString(8)}`;
  const change =
    parseMode(typed, context.inherited.umask) ?? misuse(context, `invalid mode: ${quoteValue(context, typed)}`);
  const report = given.findLast(({ key }) => key === "changes" || key === "verbose")?.key;

  function* visit(name: Bytes, isOperand: boolean): Task<number> {
    const quoted = quoteName(context, name);
    if (!context.find(name, isOperand)) {
      if (report === "verbose") context.print(`${quoted} could not be accessed\n`);
      if (options.quiet) return 1;
    }
    const { kind, mode } = attempt(`cannot access ${quoted}`, () => context.stat(name, isOperand));
    if (kind === "symlink") {
      if (report === "verbose") context.print(`neither symbolic link ${quoted} nor referent has been changed\n`);
      return 0;
    }
    const isFolder = kind === "directory";
    const changed = change(mode, isFolder);
    attempt(`changing permissions of ${quoted}`, () => setMode(context, name, changed));
    const letters = (bits: number) => modeText({ kind, mode: bits }).slice(1);
    const shown = (bits: number) => `${bits.toString(8).padStart(4, "0")} (${letters(bits)})`;
    if (report && changed !== mode)
      context.print(`mode of ${quoted} changed from ${shown(mode)} to ${shown(changed)}\n`);
    else if (report === "verbose") context.print(`mode of ${quoted} retained as ${shown(mode)}\n`);
    const expected = dashed ? (parseMode(typed, 0)?.(mode, isFolder) ?? changed) : changed;
    const isSurprise = (changed & ~expected) !== 0;
    if (isSurprise)
      context.warn(`${showName(context, name)}: new permissions are ${letters(changed)}, not ${letters(expected)}`);
    const names = isFolder && options.recursive ? context.list(name) : [];
    return (yield* forEach(context, names, (child) => visit(pathIn(name, child), false))) || Number(isSurprise);
  }
  return forEach(context, operands, (name) => visit(name, true));
};
