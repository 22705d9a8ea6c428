import type { Context } from "../../system/context.js";

/** Answers `--version`, which scripts use to tell GNU's program from that of macOS. Gives the exit status. */
export function printVersion(context: Context, model: string): number {
  context.run.notes.fakeValue(`${context.name} --version`);
  context.print(`${context.name} (sandbox), compatible with ${model}\n`);
  return 0;
}
