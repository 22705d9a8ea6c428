import { type Command, Option } from "commander";
import type { Diagnostic } from "../../src/base/diagnostic.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { paletteFor, safe, shortPath } from "./style.js";

/** Whether the running command prints for programs. */
let forPrograms = false;

/** Gives a command `--json` and `-o`. */
export function withOutputFlags(command: Command): Command {
  return command
    .option("--json", "print JSON, for programs")
    .addOption(new Option("-o, --output <format>", "how to print").choices(["human", "json"]))
    .hook("preAction", (running) => {
      const { json, output } = running.opts();
      forPrograms = json === true || output === "json";
    });
}

/** Whether `--json` was given. */
export function printsJson(): boolean {
  return forPrograms;
}

/** Prints a command's result: `data` for programs, or the lines that `forPeople` makes. */
export function print(data: unknown, forPeople: () => readonly string[]): void {
  const text = forPrograms ? JSON.stringify(data, null, 2) : forPeople().join("\n");
  if (text) process.stdout.write(`${text}\n`);
}

/** A diagnostic as lines for `stream`. */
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

/** Says why a command failed: on stderr always, and under `--json` on stdout too. */
export function printError(error: unknown): void {
  const { code, hint, diagnostics = [] } = error instanceof SkillrigError ? error : ({} as Partial<SkillrigError>);
  const message = messageOf(error);
  if (diagnostics.length > 0) printDiagnostics(diagnostics);
  else
    process.stderr.write(`${paletteFor(process.stderr).red("error")} ${safe(hint ? `${message} ${hint}` : message)}\n`);
  if (forPrograms) print({ error: message, code, hint, diagnostics }, () => []);
}
