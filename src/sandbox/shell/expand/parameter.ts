import type { ParameterExpansionPart, ParameterOperation, Word } from "unbash";
import { type Bytes, charCount } from "../../system/bytes.js";
import { Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { ShellError } from "../control.js";
import {
  assign,
  elementOf,
  evaluate,
  follow,
  isName,
  parseReference,
  type Reference,
  readText,
  readVariable,
  unbound,
  variableNames,
} from "../state/access.js";
import { declarationOf, flagsOf, quotedPairs } from "../state/declaration.js";
import { LETTERS } from "../state/options.js";
import type { Shell } from "../state/shell.js";
import { findVariable } from "../state/specials.js";
import type { Variable } from "../state/variables.js";
import { quoteAlways } from "../syntax/quote.js";
import { TREE_BYTES } from "../syntax/script.js";
import { arithmeticPieces, documentPieces, type Parameter, type Piece, piecesFor, piecesOf } from "../syntax/word.js";
import { changeCaseOf, removeMatch, replaceMatches, substring, transformOf, wildcardOf } from "./operations.js";
import { ArithmeticSink, escapeWildcards, joinList, type Sink, separatorsOf, TextSink } from "./sinks.js";

/** Expands the words that stand inside `${…}`. With `asValues`, their unquoted text is split like a value. */
type Expand = (shell: Shell, pieces: Piece[], sink: Sink, asValues?: boolean) => Task;

/** What a parameter stands for, before any operator. */
interface Found {
  value: Bytes | readonly Bytes[] | undefined;
  star?: boolean;
  reference?: Reference;
  variable?: Variable;
}

function readSpecial(shell: Shell, name: string): Bytes | undefined {
  switch (name) {
    case "?":
      return String(shell.status);
    case "#":
      return String(shell.args.length);
    case "$":
      return String(shell.mainPid);
    case "!":
      return shell.lastJobId?.toString();
    case "-":
      return (
        [...LETTERS].map(([letter, option]) => (shell.options.has(option) ? letter : "")).join("") + shell.startedWith
      );
    default:
      return Number(name) === 0 ? shell.name : shell.args[Number(name) - 1];
  }
}

const isVariable = (name: string) => name >= "A";
const isAll = (subscript: Bytes | undefined) => subscript === "@" || subscript === "*";
const unboundParameter = (name: string) => unbound(isVariable(name) ? name : `$${name}`);

/** `$name` or `${name}`. It is by far the most common expansion, and it never waits. */
export function expandPlainParameter(shell: Shell, { name, quoted }: Parameter, sink: Sink): void {
  if (isAll(name)) {
    sink.addList(shell.args, quoted, name === "*");
    return;
  }
  if (shell.variables.get(name)?.flags.includes("n")) {
    const { value, star = false } = find(shell, { name });
    if (typeof value === "object") {
      sink.addList(value, quoted, star);
      return;
    }
  }
  const value = isVariable(name) ? readText(shell, name) : readSpecial(shell, name);
  if (value === undefined && shell.options.has("nounset")) throw unboundParameter(name);
  sink.addValue(value ?? "", quoted);
}

/** With `isKey`, a subscript of `@` or `*` came from quotes or an expansion, so it is only a key. */
function find(shell: Shell, start: Reference, isKey = false): Found {
  if (isAll(start.name)) return { value: shell.args, star: start.name === "*" };
  if (!isVariable(start.name)) return { value: readSpecial(shell, start.name) };
  const reference = follow(shell, start);
  if (!reference) return { value: undefined };
  const variable = readVariable(shell, reference);
  if (isKey || !isAll(reference.subscript))
    return { value: elementOf(shell, variable, reference), reference, variable };
  const whole = variable?.value;
  const value = typeof whole === "object" ? whole.values() : whole === undefined ? [] : [whole];
  shell.meter.step(variable?.flags.includes("A") ? value.length * 2 : value.length / 2);
  return { value, star: reference.subscript === "*", reference, variable };
}

/** `${!name}`. */
function findIndirect(shell: Shell, name: string, { value, variable }: Found): Found {
  const own = shell.variables.get(name);
  if (own?.flags.includes("n") && typeof own.value === "string") return { value: own.value };
  if (value === undefined && (variable || !isVariable(name))) return { value };
  if (value === undefined) throw new ShellError(`${name}: invalid indirect expansion`);
  const text = typeof value === "string" ? value : value.join(" ");
  if (typeof value === "object" && value.length === 0 && (variable || !isVariable(name))) return { value: undefined };
  const reference = /^(\d+|[-@*#?$!])$/.test(text) ? { name: text } : parseReference(shell, text);
  if (!reference) throw new ShellError(`${text}: invalid variable name`);
  return find(shell, reference);
}

function keysOf({ variable }: Found): Bytes[] {
  const value = variable?.value;
  return typeof value === "object" ? value.keys().map(String) : value === undefined ? [] : ["0"];
}

function sliceList(
  { value, variable, reference }: Found,
  shell: Shell,
  offset: number,
  length = Number.POSITIVE_INFINITY,
) {
  if (length < 0) throw new ShellError(`${length}: substring expression < 0`);
  const items = reference ? (value as Bytes[]) : [shell.name, ...shell.args];
  const array = typeof variable?.value === "object" ? variable.value : undefined;
  const isIndexed = array && !array.associative;
  const from = offset < 0 ? offset + (isIndexed ? array.end : items.length + (array ? 1 : 0)) : offset;
  const start = isIndexed ? array.keys().findIndex((key) => Number(key) >= from) : array ? Math.max(0, from - 1) : from;
  return from < 0 || start < 0 ? [] : items.slice(start, start + length);
}

/** `@a`, `@A`, `@K` and `@k`, which need the variable itself. Returns `undefined` for any other transformation. */
function describe(shell: Shell, { value, variable, reference }: Found, letter: string): Found["value"] {
  const { utf8 } = shell;
  const array = typeof value === "object" && typeof variable?.value === "object" ? variable.value : undefined;
  const flags = variable ? flagsOf(variable) : "";
  if (letter === "a") return typeof value === "object" ? value.map(() => flags) : flags;
  if (letter === "k" && array) return array.keys().flatMap((key) => [String(key), array.get(key) ?? ""]);
  if (letter === "K" && array)
    return quotedPairs(array, utf8).flat().join(" ") + (array.associative && array.size ? " " : "");
  if (letter !== "A") return undefined;
  if (!reference)
    return typeof value === "object" ? ["set", "--", ...value.map((item) => quoteAlways(item, utf8))] : "";
  if (variable && array) return declarationOf(reference.name, variable, utf8);
  const text = typeof value === "object" ? value[0] : value;
  const assignment = text === undefined ? "" : `=${quoteAlways(text, utf8)}`;
  return flags ? `declare -${flags} ${reference.name}${assignment}` : assignment && reference.name + assignment;
}

/** Cuts a replacement at each `&` that is not quoted. */
function splitReplacement(text: Bytes): Bytes[] {
  const parts = [""];
  for (const [token] of text.matchAll(/\\[&\\]|&|[^&\\]+|\\/g)) {
    if (token === "&") parts.push("");
    else parts[parts.length - 1] += token.length === 2 && token.startsWith("\\") ? token.slice(1) : token;
  }
  return parts;
}

/** One `${…}` that has a subscript, a prefix or an operator. */
export class ParameterExpansion {
  constructor(
    private readonly shell: Shell,
    private readonly syntax: ParameterExpansionPart,
    private readonly quoted: boolean,
    private readonly expand: Expand,
  ) {}

  *#text(pieces: Piece[], sink = new TextSink(this.shell)): Task<Bytes> {
    yield* this.expand(this.shell, pieces, sink);
    return sink.text;
  }

  /** `@P`, which scripts use to expand the variables in a template. */
  #prompt(text: Bytes): Task<Bytes> {
    if (text.includes("\\")) throw new Unsupported("backslashes in ${name@P}");
    this.shell.meter.allow(text.length * TREE_BYTES);
    this.shell.meter.step(20 + text.length);
    return this.#text(documentPieces(text));
  }

  #pattern(word: Word): Task<Bytes> {
    return this.#text(piecesOf(word), new TextSink(this.shell, escapeWildcards));
  }

  *#number(word: Word): Task<number> {
    const pieces = piecesFor(word, () => arithmeticPieces(word.text));
    return Number(evaluate(this.shell, yield* this.#text(pieces, new ArithmeticSink(this.shell))));
  }

  #add(sink: Sink, value: Found["value"], star = false): void {
    if (typeof value === "object") sink.addList(value, this.quoted, star);
    else sink.addValue(value ?? "", this.quoted);
  }

  /** The name for a message. */
  get #label(): Bytes {
    const { parameter, index, prefix } = this.syntax;
    return `${prefix === "!" ? "!" : ""}${parameter}${index ? `[${index.text}]` : ""}`;
  }

  *#default(found: Found, operator: string, operand: Word, sink: Sink): Task {
    const { shell, quoted } = this;
    const { value, star = false, reference } = found;
    const text =
      typeof value !== "object" ? value : value.length > 0 ? joinList(shell, value, star && quoted) : undefined;
    const isMissing = text === undefined || (text === "" && operator.startsWith(":"));
    const pieces = piecesOf(operand, quoted ? "quoted" : "word");
    if (isMissing === operator.endsWith("+")) this.#add(sink, value, star);
    else if (operator.endsWith("?")) {
      const fallback = operator === "?" ? "parameter not set" : "parameter null or not set";
      throw new ShellError(`${this.#label}: ${(yield* this.#text(pieces)) || fallback}`, true);
    } else if (operator.endsWith("=")) {
      if (!reference || typeof value === "object") throw new ShellError(`$${this.#label}: cannot assign in this way`);
      assign(shell, reference, yield* this.#text(pieces));
      this.#add(sink, find(shell, reference, true).value);
    } else {
      if (quoted) sink.addText("", true);
      yield* this.expand(shell, pieces, sink, true);
    }
  }

  /** What an operator does to each text. */
  *#change(operation: ParameterOperation): Task<(text: Bytes) => Bytes> {
    const { shell } = this;
    const { operator } = operation;
    if (operation.type === "Remove") {
      const wildcard = wildcardOf(shell, yield* this.#pattern(operation.operand));
      return (text) => removeMatch(text, wildcard, operator);
    }
    if (operation.type === "Replace") {
      const wildcard = wildcardOf(shell, yield* this.#pattern(operation.pattern), true);
      const readsAmpersand = shell.options.has("patsub_replacement");
      const sink = new TextSink(shell, readsAmpersand ? (text) => text.replace(/[&\\]/g, "\\$&") : undefined);
      const replacement = yield* this.#text(piecesOf(operation.replacement), sink);
      const parts = readsAmpersand ? splitReplacement(replacement) : [replacement];
      return (text) => replaceMatches(shell, text, wildcard, operator, parts);
    }
    if (operation.type === "Transform") {
      const transform = transformOf(shell, operation.operand.text);
      if (!transform) throw new ShellError(`${this.syntax.text}: bad substitution`, true);
      return transform;
    }
    const pattern =
      operation.type === "CaseModification" && operation.operand && (yield* this.#pattern(operation.operand));
    const wildcard = pattern ? wildcardOf(shell, pattern) : undefined;
    return (text) => changeCaseOf(shell, text, operator, wildcard);
  }

  *#operate(found: Found, operation: ParameterOperation): Task<Found["value"]> {
    const { shell } = this;
    const { value, variable } = found;
    if (operation.type === "Slice") {
      if (value === undefined) return undefined;
      const offset = yield* this.#number(operation.offset);
      const length = operation.length && (yield* this.#number(operation.length));
      const text = typeof value === "string" ? value : variable?.value;
      return typeof text === "string"
        ? substring(shell, text, offset, length)
        : sliceList(found, shell, offset, length);
    }
    const described = operation.type === "Transform" ? describe(shell, found, operation.operand.text) : undefined;
    if (described !== undefined || value === undefined) return described;
    if (operation.type === "Transform" && operation.operand.text === "P") {
      const prompts: Bytes[] = [];
      for (const text of [value].flat()) prompts.push(yield* this.#prompt(text));
      return typeof value === "string" ? prompts[0] : prompts;
    }
    const change = yield* this.#change(operation);
    let bytes = 0;
    const counted = (text: Bytes) => {
      const changed = change(text);
      bytes += changed.length;
      shell.meter.allow(bytes);
      shell.meter.step(1 + (text.length + changed.length) / 64);
      return changed;
    };
    return typeof value === "string" ? counted(value) : value.map(counted);
  }

  /** `${#name[@]}`, without a list of the elements. */
  #count(): number {
    const { shell, syntax } = this;
    const reference = follow(shell, { name: syntax.parameter });
    const value = reference && readVariable(shell, reference)?.value;
    if (value === undefined && shell.options.has("nounset")) throw unbound(syntax.parameter);
    return typeof value === "object" ? value.size : value === undefined ? 0 : 1;
  }

  *into(sink: Sink): Task {
    const { shell } = this;
    const { parameter: name, prefix, index, operation } = this.syntax;
    const isWhole = isAll(index?.text);
    if (prefix === "#" && isWhole) return this.#add(sink, String(this.#count()));
    if (operation?.type === "Names") {
      const isShown = (each: string) => each.startsWith(name) && findVariable(shell, each, false)?.value !== undefined;
      const names = isName(name) ? variableNames(shell).filter(isShown) : [];
      return this.#add(sink, operation.operator === "*" ? joinList(shell, names, true) : names);
    }
    const subscript = isWhole ? index?.text : index && (yield* this.#text(piecesOf(index, "plain")));
    let found = find(shell, { name, subscript }, index && !isWhole);
    if (prefix === "!" && isWhole && !operation) {
      const keys = keysOf(found);
      return this.#add(sink, found.star && !this.quoted && !separatorsOf(shell) ? keys.join(" ") : keys, found.star);
    }
    if (prefix === "!") found = findIndirect(shell, name, found);
    if (operation?.type === "Default") return yield* this.#default(found, operation.operator, operation.operand, sink);
    const { value = "" } = found;
    const isCounted = prefix === "#" && index && found.variable?.value !== undefined;
    if (found.value === undefined && !isCounted && shell.options.has("nounset")) throw unboundParameter(this.#label);
    if (prefix !== "#") return this.#add(sink, operation ? yield* this.#operate(found, operation) : value, found.star);
    shell.meter.step(value.length / 64);
    this.#add(sink, String(typeof value === "string" ? charCount(value, shell.utf8) : value.length));
  }
}
