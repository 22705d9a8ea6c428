import { isFile } from "../files/paths.js";
import { decodeText } from "../files/text.js";
import { launchOf } from "../hooks/commands/launch.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { hookNeeds } from "./sandbox-gaps.js";

/** The files and settings in which a hook's code is looked up. */
export type CodeContext = Parameters<typeof hookNeeds>[1];

/** A line of a hook's command or of a script that it runs. */
interface CodeLine {
  text: string;
  path: string;
  line?: number;
}

/** A larger file is a program or a bundle, in which a word proves nothing about the hook. */
const MAX_SCRIPT_BYTES = 256 * 1024;
const COMMENT = /^\s*(#|\/\/|\/?\*\s)/;

/** The lines of a hook's command and of the scripts that it runs, without comments. */
export function codeOf(hook: HookDeclaration, context: CodeContext): CodeLine[] {
  const { handler, origin } = hook;
  if (handler.kind !== "process") return [];
  const { fs, locations } = context;
  const { program } = handler;
  const command = "script" in program ? program.script : [program.command, ...program.args].join(" ");
  const files = new Set([
    ...launchOf(hook, handler, fs, locations.workspace).scripts,
    ...hookNeeds(hook, context).files,
  ]);
  const scripts = [...files].filter((path) => isFile(fs, path) && (fs.stat(path)?.size ?? 0) <= MAX_SCRIPT_BYTES);
  const linesOf = (path: string) => {
    try {
      return decodeText(fs.readFile(path)).text.split("\n");
    } catch {
      // The hook's own run reports a script that cannot be read.
      return [];
    }
  };
  return [
    ...command.split("\n").map((text) => ({ text, path: origin.path, line: origin.line })),
    ...scripts.flatMap((path) => linesOf(path).map((text, index) => ({ text, path, line: index + 1 }))),
  ].filter(({ text }) => !COMMENT.test(text));
}
