// Turns unbash's words into flat lists of pieces, each of which knows whether it is quoted.
import { type Command, type ParameterExpansionPart, parse, type Word, type WordPart } from "unbash";
import type { Bytes } from "../../system/bytes.js";
import { beforeZero, readEscapes } from "./escapes.js";

/** `$name`, or `${…}` with all that it may hold. */
export interface Parameter {
  kind: "parameter";
  quoted: boolean;
  name: string;
  /** Absent for `$name` and `${name}`. */
  syntax?: ParameterExpansionPart;
}

/** One part of a word. */
export type Piece =
  | Parameter
  | { kind: "text"; quoted: boolean; text: Bytes; isGroup?: boolean }
  | { kind: "tilde"; user: Bytes }
  | { kind: "command"; quoted: boolean; script: Bytes; backticks: boolean }
  | { kind: "arithmetic"; quoted: boolean; pieces: Piece[] }
  | { kind: "process"; script: Bytes; operator: "<" | ">" }
  | { kind: "bad"; text: Bytes };

/** Where a word stands. That decides which tildes are expanded, and how backslashes are read. */
type Place = "word" | "assignment" | "quoted" | "plain";

const text = (value: Bytes, quoted: boolean): Piece => ({ kind: "text", text: value, quoted });

function addUnquoted(pieces: Piece[], raw: Bytes): void {
  for (const [index, run] of raw.split(/\\(.)/s).entries()) {
    const last = pieces.at(-1);
    if (index % 2 === 1) {
      if (run !== "\n") pieces.push(text(run, true));
    } else if (last?.kind === "text" && !last.quoted) last.text += run;
    else if (run) pieces.push(text(run, false));
  }
}

const PARAMETER_NAME = /^([A-Za-z_]\w*|\d+|[-@*#?$!])$/;

function parameterOf(part: ParameterExpansionPart, quoted: boolean): Piece {
  const { parameter: name, prefix, index, operation } = part;
  const isBad =
    !PARAMETER_NAME.test(name) ||
    (operation?.type === "Unknown" && !/^~~?$/.test(operation.operator)) ||
    (prefix === "#" && operation) ||
    (index && (index.text === "" || !/^[A-Za-z_]/.test(name))) ||
    (operation?.type === "Slice" && operation.offset.text === "" && !operation.length);
  if (isBad) return { kind: "bad", text: part.text };
  return { kind: "parameter", quoted, name, syntax: prefix || index || operation ? part : undefined };
}

function addPart(pieces: Piece[], part: WordPart, quoted: boolean): void {
  const addWrapped = (open: string, inner: readonly WordPart[] | undefined, close: string) => {
    if (!inner) return addPart(pieces, { ...part, type: "Literal", value: part.text }, quoted);
    addPart(pieces, { ...part, type: "Literal", text: open, value: open }, quoted);
    for (const child of inner) addPart(pieces, child, quoted);
    addPart(pieces, { ...part, type: "Literal", text: close, value: close }, quoted);
  };
  switch (part.type) {
    case "Literal":
      if (quoted) pieces.push(text(part.value, true));
      else addUnquoted(pieces, part.text);
      break;
    case "SingleQuoted":
      pieces.push(text(part.value, true));
      break;
    case "AnsiCQuoted":
      pieces.push(text(beforeZero(readEscapes(part.text.slice(2, -1), "quote").bytes), true));
      break;
    case "DoubleQuoted":
    case "LocaleString":
      if (part.parts.length === 0) pieces.push(text("", true));
      for (const child of part.parts) addPart(pieces, child, true);
      break;
    case "Glob":
      addWrapped("[", part.parts, "]");
      break;
    case "BraceExpansion":
      addWrapped("{", part.parts, "}");
      break;
    case "ExtendedGlob":
      pieces.push({ kind: "text", text: "", quoted, isGroup: true });
      addWrapped(`${part.operator}(`, part.parts, ")");
      break;
    case "SimpleExpansion":
      pieces.push({ kind: "parameter", quoted, name: part.text.slice(1).replaceAll("\\\n", "") });
      break;
    case "ParameterExpansion":
      pieces.push(parameterOf(part, quoted));
      break;
    case "ArithmeticExpansion": {
      const body = part.text[1] === "[" ? part.text.slice(2, -1) : part.text.slice(3, -2);
      pieces.push({ kind: "arithmetic", quoted, pieces: arithmeticPieces(body) });
      break;
    }
    case "CommandExpansion": {
      const backticks = part.text.startsWith("`");
      const escaped = quoted ? /\\([$`\\"])/g : /\\([$`\\])/g;
      const script = backticks ? part.text.slice(1, -1).replace(escaped, "$1") : part.text.slice(2, -1);
      // `${ command; }` is newer than bash 5.2.
      pieces.push(
        part.text.startsWith("${") ? { kind: "bad", text: part.text } : { kind: "command", quoted, script, backticks },
      );
      break;
    }
    case "ProcessSubstitution":
      pieces.push({ kind: "process", script: part.text.slice(2, -1), operator: part.operator });
  }
}

function withTildes(pieces: Piece[], place: Place): Piece[] {
  const [first] = pieces;
  const assigned = place === "word" && first?.kind === "text" && !first.quoted && /^[A-Za-z_]\w*\+?=/.exec(first.text);
  const inList = assigned || place === "assignment";
  return pieces.flatMap((piece, index) => {
    if (piece.kind !== "text" || piece.quoted || !piece.text.includes("~")) return piece;
    const result: Piece[] = [];
    let done = 0;
    for (const { 0: whole, index: at } of piece.text.matchAll(/~[^/:]*/g)) {
      const begins =
        (index === 0 && at === (assigned ? assigned[0].length : 0)) || (inList && piece.text[at - 1] === ":");
      if (!begins || (at + whole.length === piece.text.length && index < pieces.length - 1)) continue;
      result.push(text(piece.text.slice(done, at), false), { kind: "tilde", user: whole.slice(1) });
      done = at + whole.length;
    }
    return [...result, text(piece.text.slice(done), false)];
  });
}

const compiled = new WeakMap<object, Piece[]>();

/** The pieces of a word. A word always stands in the same place, so they are worked out once. */
export function piecesOf(word: Word, place: Place = "word"): Piece[] {
  let pieces = compiled.get(word);
  if (pieces) return pieces;
  pieces = [];
  if (word.parts) for (const part of word.parts) addPart(pieces, part, place === "quoted");
  else if (place === "quoted") pieces.push(text(word.value, true));
  else addUnquoted(pieces, word.text);
  if (place !== "plain" && word.text.includes("~")) pieces = withTildes(pieces, place);
  compiled.set(word, pieces);
  return pieces;
}

/** Parses a text that should be one simple command. */
export function parseCommand(source: Bytes): Command | undefined {
  const { commands, errors } = parse(source);
  const command = commands[0]?.command;
  return command?.type === "Command" && commands.length === 1 && !errors?.length ? command : undefined;
}

/** The pieces of a word that was made at run time, as by brace expansion. */
export function wordPieces(source: Bytes, place: Place = "word"): Piece[] {
  if (!/[$`'"\\~(]/.test(source)) return [text(source, false)];
  // The letter in front keeps a leading `#` from beginning a comment.
  const word = parseCommand(`: x${source}`)?.args[0];
  if (word?.type !== "Word") return [text(source, false)];
  const [first, ...rest] = piecesOf(word, "plain");
  const head = first?.kind === "text" ? first.text.slice(1) : "";
  const pieces = head ? [text(head, false), ...rest] : rest;
  return place === "plain" ? pieces : withTildes(pieces, place);
}

/** The pieces of an array subscript that was made at run time, as in `unset 'a[$i]'`. */
export function subscriptPieces(source: Bytes): Piece[] {
  const word = parseCommand(`\${a[${source}]}`)?.name;
  const [part, another] = word?.parts ?? [];
  return part?.type === "ParameterExpansion" && part.index && !another
    ? piecesOf(part.index, "plain")
    : [text(source, true)];
}

/** The pieces of a here-document's text, where quotes mean nothing. */
export function documentPieces(source: Bytes): Piece[] {
  const literal = (raw: Bytes) => text(raw.replace(/\\([$`\\])|\\\n/g, "$1"), true);
  if (!/[$`]/.test(source)) return [literal(source)];
  let delimiter = "END";
  while (source.includes(delimiter)) delimiter += `_${delimiter}`;
  const document = parseCommand(`:<<${delimiter}\n${source} \n${delimiter}\n`)?.redirects[0];
  if (document?.type !== "HereDoc") return [{ kind: "bad", text: source }];
  const pieces: Piece[] = [];
  for (const part of document.body.parts ?? [{ ...document.body, type: "Literal", value: "" }]) {
    if (part.type === "Literal") pieces.push(literal(part.text));
    else addPart(pieces, part, true);
  }
  const last = pieces.at(-1);
  if (last?.kind !== "text") return [{ kind: "bad", text: source }];
  last.text = last.text.slice(0, -2);
  return pieces;
}

/** The pieces of an arithmetic expression. bash expands it as a text first, and only then parses it. */
export function arithmeticPieces(source: Bytes): Piece[] {
  return documentPieces(source).map((piece) =>
    piece.kind === "text" ? text(piece.text.replaceAll('"', ""), false) : piece,
  );
}

/** Remembers the pieces of a text that belongs to a node of the tree. */
export function piecesFor(node: object, make: () => Piece[]): Piece[] {
  const pieces = compiled.get(node) ?? make();
  compiled.set(node, pieces);
  return pieces;
}
