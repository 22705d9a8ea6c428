import { type Command, Option } from "commander";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { paletteFor, safe, shortPath } from "./style.js";

/** Whether the running command prints JSON. */
let isJson = false;

/** Adds the `--json` and `-o` flags. */
export function withOutputFlags(command: Command): Command {
  return command
    .option("--json", "print JSON, for programs")
    .addOption(new Option("-o, --output <format>", "the output format").choices(["human", "json"]))
    .hook("preAction", (running) => {
      const { json, output } = running.opts();
      isJson = json === true || output === "json";
    });
}

/** Whether `--json` was given. */
export function printsJson(): boolean {
  return isJson;
}

/** Prints a command's result: `data` as JSON, or the lines that `humanLines` returns. */
export function print(data: unknown, humanLines: () => readonly string[]): void {
  const text = isJson ? JSON.stringify(data, null, 2) : humanLines().join("\n");
  if (text) process.stdout.write(`${text}\n`);
}

/** Formats a diagnostic as lines for `stream`. */
export function diagnosticLines(diagnostic: Diagnostic, stream: NodeJS.WriteStream): string[] {
  const { severity, path, line, message, hint, code } = diagnostic;
  const { red, yellow, cyan, dim, bold } = paletteFor(stream);
  const label = { error: red, warning: yellow, info: cyan }[severity](severity);
  const head = `${bold(shortPath(path) + (line ? `:${line}` : ""))} ${label} ${safe(message)} ${dim(`[${code}]`)}`;
  return hint ? [head, `  ${dim(safe(hint))}`] : [head];
}

/** Prints diagnostics on stderr, where they do not mix with the result. */
export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  const lines = diagnostics.flatMap((each) => diagnosticLines(each, process.stderr));
  if (lines.length > 0) process.stderr.write(`${lines.join("\n")}\n`);
}

/** Prints why a command failed: always on stderr, and with `--json` also on stdout. */
export function printError(error: unknown): void {
  const { code, hint, diagnostics = [] } = error instanceof SkillrigError ? error : ({} as Partial<SkillrigError>);
  const message = messageOf(error);
  if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else
    process.stderr.write(`${paletteFor(process.stderr).red("error")} ${safe(hint ? `${message} ${hint}` : message)}\n`);
  if (isJson) print({ error: message, code, hint, diagnostics }, () => []);
}
