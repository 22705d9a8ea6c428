// The built-in functions that search, cut and replace texts.
import { groupText, MAX_NEEDLE, type Spans } from "../../patterns/regex.js";
import { replaceMatches } from "../../patterns/replace.js";
import { detach } from "../../patterns/text-builder.js";
import { type Bytes, charCount, sliceChars } from "../../system/bytes.js";
import type { Place, Table } from "./cells.js";
import type { Machine } from "./machine.js";
import { ELEMENT_BYTES, VALUE_BYTES } from "./memory.js";
import { RegexLiteral } from "./regexes.js";
import { atBlanks, byContent, bySeparator, type Splitter } from "./splitting.js";
import { Input, numberOf, type Scalar } from "./values.js";

type Pattern = RegexLiteral | Scalar;

/** The number of characters in a text. */
export function lengthOf(machine: Machine, text: Bytes): number {
  if (machine.isNarrow(text)) return text.length;
  machine.context.step(text.length / 32);
  return charCount(text, true);
}

/** Stores a number, or a part of a text as if it were input. */
function store(machine: Machine, table: Table, key: Bytes | number, value: Bytes | number): void {
  const isText = typeof value === "string";
  machine.memory.charge(ELEMENT_BYTES + VALUE_BYTES + (isText ? value.length : 0));
  table.cell(String(key)).value = isText ? new Input(detach(value)) : value;
}

/** A part of a text. As in gawk, a start below 1 counts as 1 and does not shorten the part. */
export function substr(machine: Machine, ...args: Scalar[]): Bytes {
  const { context, memory } = machine;
  const text = machine.text(args[0]);
  const start = Math.max(0, Math.trunc(machine.number(args[1])) - 1 || 0);
  const end = start + (args.length > 2 ? Math.max(0, Math.trunc(machine.number(args[2])) || 0) : Infinity);
  const part = machine.isNarrow(text) ? text.slice(start, end) : sliceChars(text.slice(0, 4 * end), start, end, true);
  if (!machine.isNarrow(text)) context.step(Math.min(text.length, end) / 32);
  memory.charge(part.length + VALUE_BYTES);
  return detach(part);
}

/** The position of a text in another, or 0. */
export function index(machine: Machine, whole: Scalar, part: Scalar): number {
  const text = machine.folded(machine.text(whole));
  const wanted = machine.folded(machine.text(part));
  const start = wanted.slice(0, MAX_NEEDLE);
  let at = text.indexOf(start);
  for (; at >= 0 && !text.startsWith(wanted, at); at = text.indexOf(start, at + 1))
    machine.context.step(wanted.length / 64);
  machine.context.step((at < 0 ? text.length : at + wanted.length) / 64);
  return at < 0 ? 0 : lengthOf(machine, text.slice(0, at)) + 1;
}

/** The position of the first match, or 0. It sets RSTART and RLENGTH, and puts the groups in an array. */
export function match(machine: Machine, value: Scalar, pattern: Pattern, groups?: Table): number {
  const { RSTART, RLENGTH, SUBSEP } = machine.special;
  const text = machine.text(value);
  const spans = machine.regex(pattern).find(text);
  RSTART.set(spans ? lengthOf(machine, text.slice(0, spans[0])) + 1 : 0);
  RLENGTH.set(spans ? lengthOf(machine, groupText(text, spans, 0)) : -1);
  groups?.cells.clear();
  for (let group = 0; groups && spans && 2 * group < spans.length; group++) {
    const [start = -1, part] = [spans[2 * group], groupText(text, spans, group)];
    if (start < 0) continue;
    const prefix = group + machine.text(SUBSEP.get());
    store(machine, groups, group, part);
    store(machine, groups, `${prefix}start`, lengthOf(machine, text.slice(0, start)) + 1);
    store(machine, groups, `${prefix}length`, lengthOf(machine, part));
  }
  return numberOf(RSTART.get());
}

function fill(
  machine: Machine,
  text: Bytes,
  splitter: Splitter,
  fields: Table,
  separators: Table | undefined,
  keepsEnds: boolean,
): number {
  if (fields === separators) machine.fail("cannot use the same array for second and fourth args");
  fields.cells.clear();
  separators?.cells.clear();
  if (!text) return 0;
  let [count, after] = [0, 0];
  const separate = (end: number, isInner: boolean) => {
    const isKept = isInner || keepsEnds || (splitter === atBlanks && end > after);
    if (separators && isKept) store(machine, separators, count, text.slice(after, end));
  };
  machine.context.step(text.length / 32);
  splitter(text, (start, end) => {
    separate(start, count > 0);
    store(machine, fields, ++count, text.slice(start, end));
    after = end;
    return true;
  });
  separate(text.length, false);
  return count;
}

/** Cuts a text at separators, and gives the number of fields. */
export function split(machine: Machine, ...args: [Scalar, Table, Pattern?, Table?]): number {
  const [value, fields, given, separators] = args;
  const separator =
    given instanceof RegexLiteral ? given : machine.text(args.length > 2 ? given : machine.special.FS.get());
  return fill(
    machine,
    machine.text(value),
    bySeparator(separator, machine.regexes, machine.context.utf8),
    fields,
    separators,
    false,
  );
}

/** Cuts a text into the matches of a pattern, and gives their number. */
export function patsplit(
  machine: Machine,
  value: Scalar,
  fields: Table,
  pattern?: Pattern,
  separators?: Table,
): number {
  const splitter = byContent(machine.regex(pattern ?? machine.special.FPAT.get()));
  return fill(machine, machine.text(value), splitter, fields, separators, true);
}

function replaced(
  machine: Machine,
  text: Bytes,
  pattern: Pattern,
  [first, last]: [number, number],
  pieces: (Bytes | number)[],
) {
  const { meter } = machine.context;
  const expand = (spans: Spans) => {
    meter.step(pieces.length / 4);
    meter.allow(
      pieces.reduce((bytes: number, piece) => bytes + (typeof piece === "number" ? spans[1] - spans[0] : 1), 0),
    );
    return pieces.reduce(
      (all: Bytes, piece) => all + (typeof piece === "number" ? groupText(text, spans, piece) : piece),
      "",
    );
  };
  const outcome = replaceMatches(text, machine.regex(pattern), first, last, expand, meter);
  if (outcome.count === 0) return outcome;
  machine.memory.charge(outcome.result.length + VALUE_BYTES);
  return { result: detach(outcome.result), count: outcome.count };
}

/** Cuts a replacement into texts and the numbers of groups. `read` is given each match of `special`. */
function piecesOf(machine: Machine, replacement: Scalar, special: RegExp, read: (token: Bytes) => (Bytes | number)[]) {
  const text = machine.text(replacement);
  machine.context.step(text.length / 128);
  if (!/[\\&]/.test(text)) return [text];
  machine.memory.charge(text.length * VALUE_BYTES);
  return text.split(special).flatMap((token, at) => (at % 2 === 0 ? [token] : token === "&" ? [0] : read(token)));
}

/** `sub` with 1, and `gsub` with infinity. */
export function substitution(last: number) {
  // Backslashes are special only in these four sequences.
  const read = (token: Bytes) => (token === "\\\\&" ? ["\\", 0] : [token.slice(token.length / 2)]);
  return (machine: Machine, pattern: Pattern, replacement: Scalar, place: Place): number => {
    const pieces = piecesOf(machine, replacement, /(\\{4}|\\{0,3}&)/, read);
    const { result, count } = replaced(machine, machine.text(place.get()), pattern, [1, last], pieces);
    if (count > 0) place.set(result);
    return count;
  };
}

/** A copy of a text with all matches, or one of them, replaced. The replacement can name groups. */
export function gensub(machine: Machine, pattern: Pattern, replacement: Scalar, how: Scalar, target: Scalar): Bytes {
  const isGlobal = /^g/i.test(machine.text(how));
  const which = Math.trunc(numberOf(how));
  if (!isGlobal && !(which > 0)) machine.warn(`gensub: third argument \`${machine.text(how)}' treated as 1`);
  const first = which > 0 ? which : 1;
  const pieces = piecesOf(machine, replacement, /(\\.|&)/s, (token) => [
    /\d/.test(token) ? Number(token[1]) : token.slice(1),
  ]);
  return replaced(machine, machine.text(target), pattern, [first, isGlobal ? Infinity : first], pieces).result;
}
