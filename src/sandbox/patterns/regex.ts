import type { Meter } from "../meter.js";
import { CharacterSet, startOfCharacter } from "./characters.js";
import { END, Instructions } from "./instructions.js";
import { Matcher } from "./matcher.js";
import { PerlReader } from "./perl-reader.js";
import { PosixReader } from "./posix-reader.js";
import { sharePrefixes } from "./prefixes.js";
import { AT_END, AT_START, choice, type Node, type Reader, type RegexOptions, sequence } from "./tree.js";

export { PatternError, type RegexOptions } from "./tree.js";

/** Where a match starts and ends, then where each group does, in bytes. A group that took no part has -1 for both. */
export type Spans = [start: number, end: number, ...groups: number[]];

/** What does not change between the searches with a pattern. */
interface Compiled {
  reader: Reader;
  code: Instructions;
  longest: boolean;
  /** The bytes that a match can start with. */
  starts: CharacterSet;
  /** A text that every match starts with, and one that it holds. They may be empty. */
  prefix: string;
  required: string;
  isAnchored: boolean;
  isLiteral: boolean;
}

/** The host can take the product of the two lengths to find one text in another, and cannot be stopped meanwhile. */
export const MAX_NEEDLE = 32;

const MAX_KEPT_LENGTH = 1024;
const MAX_KEPT_BYTES = 4 << 20;
/** Compiled patterns, for all runs. No search changes what another one finds. */
const kept = { patterns: new Map<string, Compiled>(), bytes: 0 };
/** What a byte of a pattern can come to take, as a tree and as instructions. */
const BYTES_PER_PATTERN_BYTE = 64;
const BYTES_PER_INSTRUCTION = 512;

/** The parts that every match goes through, in order. */
function spine(node: Node): Node[] {
  if (node.kind === "sequence") return node.parts.flatMap(spine);
  return node.kind === "group" ? spine(node.body) : [node];
}

function anchored(tree: Node, reader: Reader, anchor: RegexOptions["anchor"]): Node {
  const start: Node = { kind: "assert", holds: AT_START };
  if (anchor === "start") return sequence([start, tree]);
  if (anchor === "whole") return sequence([start, tree, { kind: "assert", holds: AT_END }]);
  return anchor ? sequence([reader.boundary((before) => !before), tree, reader.boundary((_, after) => !after)]) : tree;
}

function compile(sources: string[], options: RegexOptions): Compiled {
  const isPerl = options.syntax === "perl" || options.syntax === "oniguruma";
  const reader = isPerl ? new PerlReader(options) : new PosixReader(options);
  const longest = options.longest ?? !isPerl;
  const read = sources
    .map((source) => reader.read(source))
    .flatMap((part) => (part.kind === "choice" ? part.parts : [part]));
  const tree = anchored(
    longest && reader.groupCount === 0 ? sharePrefixes(read) : choice(read),
    reader,
    options.anchor,
  );
  const code = new Instructions(tree, reader.groupCount, options.utf8, isPerl);
  const parts = spine(tree);
  const texts = parts.map((part) => (part.kind === "text" ? part.text.slice(0, MAX_NEEDLE) : ""));
  return {
    reader,
    code,
    longest,
    starts: new CharacterSet((byte) => code.canStart(code.start, byte, 1024)),
    prefix: texts[parts.findIndex((part) => part.kind !== "assert")] ?? "",
    required: texts.reduce((longest, text) => (text.length > longest.length ? text : longest), ""),
    isAnchored: parts[0]?.kind === "assert" && parts[0].holds === AT_START,
    isLiteral: tree.kind === "text" && tree.text.length <= MAX_NEEDLE,
  };
}

/** A script's regular expression, over bytes. Its searches are charged to the meter of one run. */
export class Regex {
  /** About how much memory it takes, for a caller that keeps many. */
  readonly sizeBytes: number;
  readonly #compiled: Compiled;
  readonly #matcher: Matcher;

  /** With several patterns, any one may match. Throws a `PatternError`, or `Unsupported`. */
  constructor(
    pattern: string | string[],
    options: RegexOptions,
    private readonly meter: Meter,
  ) {
    const sources = typeof pattern === "string" ? [pattern] : pattern;
    const length = sources.reduce((sum, source) => sum + source.length + 1, 0);
    meter.allow(length * BYTES_PER_PATTERN_BYTE);
    const key = length <= MAX_KEPT_LENGTH ? JSON.stringify([sources, options]) : "";
    const found = kept.patterns.get(key);
    const compiled = found ?? compile(sources, options);
    meter.step(found ? 16 + length / 8 : 64 + 16 * (length + compiled.code.all.length));
    this.#compiled = compiled;
    this.sizeBytes = (compiled.code.all.length + 8) * BYTES_PER_INSTRUCTION + length * 8;
    meter.allow(this.sizeBytes);
    if (!found && key && this.sizeBytes < MAX_KEPT_BYTES / 8) {
      if (kept.bytes > MAX_KEPT_BYTES) {
        kept.patterns.clear();
        kept.bytes = 0;
      }
      kept.patterns.set(key, compiled);
      kept.bytes += this.sizeBytes;
    }
    this.#matcher = new Matcher(compiled.code, (code) => compiled.reader.fold(code), meter);
  }

  /** The number and the names of its groups, and what was doubtful in it. */
  get facts(): Readonly<Pick<Reader, "groupCount" | "names" | "warnings" | "perlism">> {
    return this.#compiled.reader;
  }

  /** Whether it matches anywhere in the text. */
  test(text: string): boolean {
    return this.#search(text, 0, false) !== undefined;
  }

  /** The first match that starts at `from` or later. Anchors and lookbehinds still see the text before `from`. */
  find(text: string, from = 0): Spans | undefined {
    return this.#search(text, from, true);
  }

  #search(text: string, from: number, needsSpans: boolean): Spans | undefined {
    const { code, starts, prefix, required, reader, isAnchored, isLiteral, longest } = this.#compiled;
    const first = from > text.length ? -1 : text.indexOf(required, from);
    this.meter.step(1 + Math.max(0, (first < 0 ? text.length : first) - from) / 64);
    if (first < 0) return undefined;
    if (isLiteral) return [first, first + required.length];
    const matcher = this.#matcher;
    const last = isAnchored ? 0 : text.length;
    const keepsCharacters = code.utf8 && !reader.hasStrayBytes;
    let start = from;
    matcher.open(text, needsSpans);
    for (; start <= last; start++) {
      if (prefix && !isAnchored) start = text.indexOf(prefix, start) >>> 0;
      if (start > last) break;
      const byte = start < text.length ? text.charCodeAt(start) : END;
      if (!starts.has(byte) || (byte >> 6 === 2 && keepsCharacters && startOfCharacter(text, start) < start)) continue;
      if (matcher.matchesAt(start, longest && needsSpans)) break;
    }
    matcher.close(Math.max(0, Math.min(start, last) - from));
    return start <= last ? (matcher.found as Spans) : undefined;
  }
}

/** The text of a group, or with 0 of the match. It is empty for a group that took no part. */
export function groupText(text: string, spans: Spans, group: number): string {
  const start = spans[2 * group] ?? -1;
  return start < 0 ? "" : text.slice(start, spans[2 * group + 1]);
}
