import type { Assignment } from "unbash";
import type { Bytes } from "../../system/bytes.js";
import type { Task } from "../../system/scheduler.js";
import { ShellError } from "../control.js";
import { assertNoGroup, expandElements, expandText } from "../expand/words.js";
import { assertWritable, assign, assignList, follow, readText, readVariable } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { quoteIfNeeded } from "../syntax/quote.js";
import { documentPieces, piecesOf } from "../syntax/word.js";

/** Prints a line for `set -x`. */
export function* trace(shell: Shell, line: Bytes): Task {
  const { options, status, substitutionStatus } = shell;
  shell.setOption("xtrace", false);
  try {
    shell.printError(`${yield* expandText(shell, documentPieces(readText(shell, "PS4") ?? ""))}${line}\n`);
  } finally {
    Object.assign(shell, { options, status, substitutionStatus });
  }
}

/** Whether a name stands for an associative array. */
export function isAssociative(shell: Shell, name: string): boolean {
  const reference = follow(shell, { name });
  return (reference && readVariable(shell, reference)?.flags.includes("A")) ?? false;
}

/** Performs an assignment that stands by itself. */
export function* runAssignment(shell: Shell, node: Assignment): Task {
  const { name, index, value, append } = node;
  if (index?.text === "") throw new ShellError(`${name}[]: bad array subscript`);
  if (value.type === "ArrayValue") {
    if (shell.options.has("xtrace")) yield* trace(shell, node.text);
    const elements = yield* expandElements(shell, value, isAssociative(shell, name));
    assignList(shell, { name, subscript: index?.text }, elements, append);
    return;
  }
  const pieces = piecesOf(value, "assignment");
  assertNoGroup(shell, pieces);
  const text = yield* expandText(shell, pieces);
  const subscript = index && (yield* expandText(shell, piecesOf(index, "plain")));
  if (shell.options.has("xtrace")) {
    yield* trace(
      shell,
      `${name}${index ? `[${index.text}]` : ""}${append ? "+" : ""}=${quoteIfNeeded(text, shell.utf8)}`,
    );
  }
  assign(shell, { name, subscript }, text, append);
}

/** Performs an assignment in front of a command, in the scope that the caller has pushed. */
export function* runTemporaryAssignment(shell: Shell, node: Assignment): Task {
  const { index, value, append } = node;
  if (index) return shell.warn(`\`${node.name}[${index.text}]': not a valid identifier`);
  const { name } = follow(shell, { name: node.name }) ?? node;
  const text =
    value.type === "Word"
      ? yield* expandText(shell, piecesOf(value, "assignment"))
      : node.text.slice(node.text.indexOf("("));
  try {
    assertWritable(shell, { name });
  } catch (error) {
    if (!(error instanceof ShellError)) throw error;
    return shell.warn(error.message);
  }
  if (shell.options.has("xtrace")) yield* trace(shell, `${name}=${quoteIfNeeded(text, shell.utf8)}`);
  const whole = append ? (readText(shell, name) ?? "") + text : text;
  const variable = shell.variables.writable(name, "command");
  variable.flags = "x";
  shell.variables.setValue(variable, whole);
}
