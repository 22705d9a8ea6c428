import { dirname, join, resolve } from "pathe";
import type { Command, ParsedScript } from "unbash";
import { readShell, wordsOf } from "../../execution/shell-syntax.js";
import { languageOf, SHELL_BUILTINS } from "../command-line/commands.js";
import { expandWord, type Knowledge } from "../command-line/words.js";
import { firstFile, type Listing, type Survey } from "./survey.js";

/** The placeholder for a word whose value is known only at run time. */
export const UNKNOWN = "\0";

/** Predicts the output of the commands that scripts use to find their own folder or a program. */
function predict(script: ParsedScript, known: Knowledge, cwd: string): string | undefined {
  const top = script.commands[0]?.command;
  const steps = top?.type === "AndOr" ? top.commands : [top];
  let folder = cwd;
  for (const step of steps) {
    if (step?.type !== "Command") return undefined;
    const [name, ...words] = wordsOf(step).map((word) => expandWord(word, known, true));
    const operand = words.at(-1);
    if (name === "pwd") return folder;
    if (operand === undefined) return undefined;
    if (name === "dirname") return dirname(operand);
    if (name === "realpath" || name === "readlink") return resolve(folder, operand);
    if (name === "which" || name === "command") return operand;
    if (name !== "cd") return undefined;
    folder = resolve(folder, operand);
  }
  return undefined;
}

/** The command that is really started, without the words that only wrap it or look for it. */
function startedBy(words: string[]): string[] {
  const [name, ...rest] = words;
  const operands = () =>
    rest.slice(
      Math.max(
        0,
        rest.findIndex((word) => !word.startsWith("-")),
      ),
    );
  if (name === "timeout") return startedBy(operands().slice(1));
  if (name === "xargs") return rest[0]?.startsWith("-") ? [] : startedBy(rest);
  return name && /^(exec|command|builtin|time|which|type|hash)$/.test(name) ? startedBy(operands()) : words;
}

/** If a command is not known until run time, it may be any interpreter or file that the script mentions. */
function guess(survey: Survey, { text, path }: Listing): void {
  const code = text.replace(/^\s*#.*/gm, "");
  for (const [word] of code.matchAll(/\b(?:node|python3?)\b/g)) survey.interpreters.add(languageOf(word) ?? "shell");
  const folders = path ? [dirname(path), ...survey.folders] : survey.folders;
  for (const [name] of code.matchAll(/(?<![\w./-])[\w./-]+\.(?:sh|py|[cm]?js|wasm)\b/g)) {
    const file = firstFile(
      survey,
      folders.map((folder) => join(folder, name)),
    );
    if (file) survey.command([file], {});
  }
}

/** Finds the programs that a shell script starts or looks for. */
export function surveyShell(survey: Survey, listing: Listing): void {
  const { nodes } = readShell(listing.text);
  const variables = new Map<string, string | undefined>(Object.entries(survey.env));
  for (const name of ["0", "BASH_SOURCE"]) variables.set(name, listing.path);
  const known: Knowledge = {
    variable: (name) => variables.get(name),
    output: (script) => predict(script, known, survey.cwd),
  };

  const commands: { command: Command; words: string[] }[] = [];
  for (const { node } of nodes) {
    if (node.type === "Function") survey.functions.add(node.name.value);
    if (node.type === "Assignment" && node.value.type === "Word") {
      variables.set(node.name, expandWord(node.value, known, true));
    }
    if (node.type !== "Command") continue;
    const words = wordsOf(node).map((word) => expandWord(word, known, true) ?? UNKNOWN);
    commands.push({ command: node, words: startedBy(words) });
  }

  const sourced = (words: string[]) => (words[0] === "." || words[0] === "source" ? words[1] : undefined);
  for (const { words } of commands) {
    const library = sourced(words);
    if (library !== undefined && library !== UNKNOWN) survey.file("shell", resolve(survey.cwd, library));
  }
  const isUnclear = ([name = "", operand]: string[]) =>
    name === UNKNOWN || name === "eval" || (operand === UNKNOWN && (languageOf(name) || /^(\.|source)$/.test(name)));
  if (commands.some(({ words }) => isUnclear(words))) guess(survey, listing);

  for (const { command, words } of commands) {
    const [name] = words;
    if (!name || name === UNKNOWN || name.startsWith("-") || SHELL_BUILTINS.has(name)) continue;
    survey.command(words, listing.placeOf(command.pos));
  }
}
