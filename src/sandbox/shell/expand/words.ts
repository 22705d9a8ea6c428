import type { ArrayValue, Word } from "unbash";
import type { Bytes } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { BadSyntax, ShellError } from "../control.js";
import { type Element, evaluate } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { closingBracket } from "../syntax/arithmetic.js";
import { expandBraces } from "../syntax/braces.js";
import { type Piece, piecesFor, piecesOf, subscriptPieces, wordPieces } from "../syntax/word.js";
import { expandPlainParameter, ParameterExpansion } from "./parameter.js";
import { ArithmeticSink, escapeWildcards, FieldSink, type Sink, TextSink } from "./sinks.js";
import { substituteCommand, substituteProcess } from "./substitution.js";

function expandTilde(shell: Shell, user: Bytes): Bytes | undefined {
  if (user === "") return shell.setting("HOME") ?? "/home/sandbox";
  if (user === "+" || user === "-") return shell.setting(user === "+" ? "PWD" : "OLDPWD");
  if (/^[-+]?\d+$/.test(user))
    return [shell.cwd, ...shell.folderStack].at(user.startsWith("-") ? Number(user) - 1 : Number(user));
  if (/^[a-z_][\w-]*$/.test(user)) shell.system.run.notes.fakeValue(`~${user}`);
  return user === "root" ? "/root" : undefined;
}

function* expandPieces(shell: Shell, pieces: Piece[], sink: Sink, asValues = false): Task {
  for (const piece of pieces) {
    switch (piece.kind) {
      case "text":
        if (asValues) sink.addValue(piece.text, piece.quoted);
        else sink.addText(piece.text, piece.quoted);
        break;
      case "parameter":
        if (piece.syntax) yield* new ParameterExpansion(shell, piece.syntax, piece.quoted, expandPieces).into(sink);
        else expandPlainParameter(shell, piece, sink);
        break;
      case "command":
        sink.addValue(yield* substituteCommand(shell, piece.script, piece.backticks), piece.quoted);
        break;
      case "arithmetic":
        sink.addValue(String(yield* expandArithmetic(shell, piece.pieces)), piece.quoted);
        break;
      case "process":
        sink.addValue(substituteProcess(shell, piece.script, piece.operator), true);
        break;
      case "tilde": {
        const folder = expandTilde(shell, piece.user);
        sink.addText(folder ?? `~${piece.user}`, folder !== undefined);
        break;
      }
      case "bad":
        throw new ShellError(`${piece.text}: bad substitution`);
    }
  }
}

/** Expands pieces into one text, with no splitting. `escapeQuoted` marks what was quoted, for a pattern. */
export function* expandText(
  shell: Shell,
  pieces: Piece[],
  escapeQuoted?: (text: Bytes, before: Bytes) => Bytes,
): Task<Bytes> {
  const sink = new TextSink(shell, escapeQuoted);
  yield* expandPieces(shell, pieces, sink);
  return sink.text;
}

/** Expands a word into a shell pattern. */
export const expandPattern = (shell: Shell, word: Word): Task<Bytes> =>
  expandText(shell, piecesOf(word), escapeWildcards);

/** Expands and evaluates an arithmetic expression. */
export function* expandArithmetic(shell: Shell, pieces: Piece[]): Task<bigint> {
  const sink = new ArithmeticSink(shell);
  yield* expandPieces(shell, pieces, sink);
  return evaluate(shell, sink.text);
}

/** Throws if a word has a group such as `@(a|b)` while `extglob` is off, as bash's parser would. */
export function assertNoGroup(shell: Shell, pieces: Piece[]): void {
  for (const piece of pieces) {
    if (piece.kind === "text" && piece.isGroup && !shell.options.has("extglob"))
      throw new BadSyntax("unexpected token '('");
  }
}

/** Expands a word into the fields that it adds to a command line. */
export function* expandInto(shell: Shell, word: Word, sink: FieldSink): Task {
  const pieces = piecesOf(word);
  assertNoGroup(shell, pieces);
  const sources = word.text.includes("{") && shell.options.has("braceexpand") && expandBraces(word, shell.meter);
  if (!sources) yield* expandPieces(shell, pieces, sink);
  for (const source of sources || []) {
    yield* expandPieces(shell, wordPieces(source), sink);
    sink.endField();
  }
  sink.endField();
}

/** Expands words into fields. */
export function* expandWords(shell: Shell, words: readonly Word[]): Task<Bytes[]> {
  const sink = new FieldSink(shell);
  for (const word of words) yield* expandInto(shell, word, sink);
  return sink.fields;
}

/** Expands the words of `name=(…)`. Those of an associative array are not split. */
export function* expandElements(shell: Shell, { elements }: ArrayValue, associative: boolean): Task<Element[]> {
  const expanded: Element[] = [];
  const sink = new FieldSink(shell);
  for (const word of elements) {
    const close = word.text.startsWith("[") ? closingBracket(word.text, 0) : -1;
    const operator = close > 0 ? /^\+?=/.exec(word.text.slice(close + 1))?.[0] : undefined;
    const start = sink.fields.length;
    if (operator) {
      const subscript = yield* expandText(shell, subscriptPieces(word.text.slice(1, close)));
      const pieces = piecesFor(word, () =>
        wordPieces(word.text.slice(close + 1 + operator.length), associative ? "plain" : "assignment"),
      );
      sink.addField(yield* expandText(shell, pieces));
      expanded.push({ subscript, append: operator === "+=", value: sink.fields[start] ?? "" });
      continue;
    }
    if (associative) sink.addField(yield* expandText(shell, piecesOf(word)));
    else yield* expandInto(shell, word, sink);
    for (const value of sink.fields.slice(start)) expanded.push({ value });
  }
  return expanded;
}

/** Expands a subscript for code that cannot wait, such as the evaluation of an expression. */
export function expandSubscript(shell: Shell, text: Bytes): Bytes {
  shell.meter.step(20 + text.length);
  const task = expandText(shell, subscriptPieces(text));
  let next = task.next();
  while (!next.done)
    next = next.value ? task.throw(new Unsupported("a program in a quoted array subscript")) : task.next();
  return next.value;
}
