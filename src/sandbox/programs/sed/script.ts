// What a sed script is read into.
import type { Regex } from "../../patterns/regex.js";

/** Which lines a command is for. A missing `regex` stands for the one that was last used. */
export type Address =
  | { kind: "line"; number: number }
  | { kind: "every"; number: number; step: number }
  | { kind: "+" | "~"; step: number }
  | { kind: "last" }
  | { kind: "regex"; regex: Regex | undefined };

/** A piece of a replacement: a text, the number of a group, or the letter of `\U`, `\L`, `\E`, `\u` or `\l`. */
export type Piece = string | number | { change: string };

/** What an `s` command does. */
export interface Substitution {
  regex: Regex | undefined;
  replacement: Piece[];
  /** The first match to replace, counted from 1. */
  occurrence: number;
  global: boolean;
  prints: boolean;
}

/** A command, with the state of its range. */
export interface Command {
  name: string;
  from?: Address;
  to?: Address;
  negated: boolean;
  range: "before" | "inside" | "after";
  /** The last line of a range that ends with `+N` or `~N`. */
  rangeEnd: number;
  /** The text to add, the label, or the file to read or write. */
  text: string;
  /** The exit code, the width for `l`, or the index of the command to jump to. It is -1 if there is none. */
  number: number;
  substitution?: Substitution;
  /** For `y`. */
  mapping?: Map<string, string>;
}
