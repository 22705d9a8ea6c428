// What a pattern of any syntax is read into, and what the readers of all syntaxes share.
import { fromCodePoint } from "../system/bytes.js";
import { Unsupported } from "../system/errors.js";
import {
  CharacterSet,
  type CharacterTest,
  caseOf,
  codeAt,
  namedClass,
  startOfCharacter,
  widthOf,
} from "./characters.js";

/** Whose pattern it is. The programs differ in what is special, and in what is an error. */
type Syntax =
  | "fixed"
  | "basic"
  | "extended"
  | "grep"
  | "egrep"
  | "sed"
  | "sed-extended"
  | "awk"
  | "expr"
  | "emacs"
  | "perl"
  | "oniguruma";

/** How a pattern is read and matched. */
export interface RegexOptions {
  syntax: Syntax;
  /** True under C.UTF-8. Under C, each byte is a character. */
  utf8: boolean;
  ignoreCase?: boolean;
  /** `^` and `$` also match at a newline, and in the POSIX syntaxes `.` and `[^a]` do not match one. */
  multiline?: boolean;
  /** A match must begin the text, be all of it, or have no character of a word on either side. */
  anchor?: "start" | "whole" | "word";
  /** Whether the longest alternative wins, and not the first. It does by default, except in Perl's syntaxes. */
  longest?: boolean;
  /** In Perl's syntaxes, `$` matches only at the very end, and not also before a last newline. */
  dollarEndOnly?: boolean;
}

/** Tests a position in a text, and takes no character. */
export type Assertion = (text: string, at: number) => boolean;

/** A part of a pattern. */
export type Node =
  | { kind: "text"; text: string }
  | { kind: "set"; set: CharacterSet }
  | { kind: "assert"; holds: Assertion }
  | { kind: "sequence" | "choice"; parts: Node[] }
  | { kind: "group"; index: number; body: Node }
  | { kind: "repeat"; body: Node; least: number; most: number; lazy?: boolean }
  | { kind: "ahead" | "not-ahead" | "atomic"; body: Node }
  | { kind: "back"; characters: number }
  | { kind: "reference"; index: number; ignoreCase: boolean }
  | { kind: "keep" };

/** A pattern that the real program refuses. One that it takes and the sandbox does not is `Unsupported`. */
export class PatternError extends Error {}

/** Holds at the start of the text. */
export const AT_START: Assertion = (_, at) => at === 0;
/** Holds at the end of the text. */
export const AT_END: Assertion = (text, at) => at === text.length;
/** Holds at the start of the text, and after a newline. */
export const AT_LINE_START: Assertion = (text, at) => at === 0 || text[at - 1] === "\n";
/** Holds at the end of the text, and before a newline. */
export const AT_LINE_END: Assertion = (text, at) => at === text.length || text[at] === "\n";

/** Keeps the readers and the compiler, which recurse, within the host's stack. */
const MAX_DEPTH = 250;
/** The members of all bracket expressions together. Each takes up to a kilobyte. */
const MAX_MEMBERS = 20_000;

/** The position in a pattern, and the parts that every syntax builds in the same way. */
export abstract class Reader {
  groupCount = 0;
  readonly names = new Map<string, number>();
  /** What GNU grep warns of. */
  readonly warnings: string[] = [];
  /** The first piece of Perl's syntax in a POSIX pattern, such as `\d`. It does not have Perl's meaning there. */
  perlism: string | undefined;
  /** Whether the pattern has bytes that are not UTF-8. They can match inside a character. */
  hasStrayBytes = false;
  protected source = "";
  protected at = 0;
  protected ignoreCase = false;
  /** The groups of the patterns that were read before this one. */
  protected groupsBefore = 0;
  #members = 0;
  #word: CharacterSet | undefined;
  readonly #letters = new Map<number, Node>();

  constructor(
    protected readonly options: RegexOptions,
    protected readonly unicodeClasses: boolean,
  ) {}

  /** Reads one pattern. Throws a `PatternError`. */
  read(source: string): Node {
    this.source = source;
    this.at = 0;
    this.ignoreCase = this.options.ignoreCase ?? false;
    this.groupsBefore = this.groupCount;
    return this.pattern();
  }

  protected abstract pattern(): Node;

  /** Asserts something of whether the characters before and after a position belong to words. */
  boundary(holds: (before: boolean, after: boolean) => boolean): Node {
    this.#word ??= new CharacterSet(this.named("word"));
    const word = this.#word;
    const isWord: Assertion = this.options.utf8
      ? (text, at) => word.has(codeAt(text, startOfCharacter(text, at)))
      : (text, at) => word.has(text.charCodeAt(at));
    return {
      kind: "assert",
      holds: (text, at) => holds(at > 0 && isWord(text, at - 1), at < text.length && isWord(text, at)),
    };
  }

  protected checkDepth(depth: number): void {
    if (depth > MAX_DEPTH) throw new Unsupported(`a pattern nested more than ${MAX_DEPTH} deep`);
  }

  /** Takes the token if it comes next. */
  protected eat(token: string): boolean {
    const found = this.source.startsWith(token, this.at);
    if (found) this.at += token.length;
    return found;
  }

  /** The same for a sticky regular expression. */
  protected match(token: RegExp): RegExpExecArray | null {
    token.lastIndex = this.at;
    const found = token.exec(this.source);
    if (found) this.at = token.lastIndex;
    return found;
  }

  /** Takes one character. For a byte that is not valid UTF-8, it gives the byte's negative. */
  protected character(): number {
    const byte = this.source.charCodeAt(this.at);
    const code = this.options.utf8 ? codeAt(this.source, this.at) : byte;
    this.at += this.options.utf8 ? widthOf(code) : 1;
    return code < 0 ? -byte : code;
  }

  protected named(name: string, refusal = ""): CharacterTest {
    const folds = this.ignoreCase && (name === "upper" || name === "lower");
    const test = namedClass(folds ? "alpha" : name, this.unicodeClasses);
    if (!test) throw new PatternError(refusal);
    return test;
  }

  protected set(test: CharacterTest, cost = 1): Node {
    this.#members += cost;
    if (this.#members > MAX_MEMBERS) throw new Unsupported("a pattern this large");
    return { kind: "set", set: new CharacterSet(test, cost) };
  }

  /** A test for the characters from `low` to `high`, in either case if case is ignored. */
  protected range(low: number, high: number): CharacterTest {
    const within: CharacterTest = (code) => code >= low && code <= high;
    if (!this.ignoreCase) return within;
    const { utf8 } = this.options;
    if (low === high) return (code) => this.fold(code) === this.fold(low);
    return (code) => within(code) || within(caseOf(code, true, utf8)) || within(caseOf(code, false, utf8));
  }

  /** Gives the same value for the cases of one letter. */
  fold(code: number): number {
    return caseOf(code, true, this.options.utf8);
  }

  protected literal(code: number): Node {
    const { utf8 } = this.options;
    const hasCase = this.ignoreCase && caseOf(code, true, utf8) !== caseOf(code, false, utf8);
    this.hasStrayBytes ||= code < 0;
    if (!hasCase)
      return { kind: "text", text: utf8 && code > 0 ? fromCodePoint(code) : String.fromCharCode(Math.abs(code)) };
    const letter = this.#letters.get(code) ?? this.set(this.range(code, code));
    this.#letters.set(code, letter);
    return letter;
  }
}

/** The parts one after another, with neighbouring texts joined. */
export function sequence(parts: Node[]): Node {
  const joined: Node[] = [];
  for (const part of parts) {
    const last = joined.at(-1);
    if (part.kind !== "text" || last?.kind !== "text") joined.push(part);
    else joined[joined.length - 1] = { kind: "text", text: last.text + part.text };
  }
  return joined.length === 1 ? (joined[0] as Node) : { kind: "sequence", parts: joined };
}

/** One of the parts. */
export function choice(parts: Node[]): Node {
  return parts.length === 1 ? (parts[0] as Node) : { kind: "choice", parts };
}
