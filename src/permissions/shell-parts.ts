import type { Command, SyntaxNode, Word } from "unbash";
import { readShell } from "../execution/shell-syntax.js";

/** One word of a command. */
export interface ShellWord {
  typed: string;
  /** Without its quotes. */
  value: string;
  /** Whether the shell makes it into something that cannot be known here. */
  dynamic: boolean;
}

/** One simple command. */
export interface ShellPart {
  words: ShellWord[];
  /** The variables that are set for it, as typed. */
  assignments: { name: string; typed: string }[];
}

/** What a command line would do, as far as its text tells. */
export interface ShellParts {
  parts: ShellPart[];
  redirects: { target: ShellWord; writes: boolean }[];
  /** False where it does not parse, or is too long to be read. */
  sound: boolean;
  /** Whether it has a construct that can run text as code or change what a name runs, such as arithmetic. */
  opaque: boolean;
}

const LONGEST_COMMAND = 100_000;
const STATIC_PARTS = new Set(["Literal", "SingleQuoted", "AnsiCQuoted"]);
const OPAQUE = new Set([
  "ArithmeticExpansion",
  "ArithmeticCommand",
  "ArithmeticFor",
  "TestCommand",
  "Function",
  "Coproc",
  "Transform",
  "Slice",
  "FileDescriptorVariable",
]);
const HARMLESS_FILES = /^\/dev\/(null|stdout|stderr|stdin)$/;

function toWord({ text, value, parts = [] }: Word): ShellWord {
  const dynamic = parts.some((part) =>
    part.type === "DoubleQuoted" ? part.parts.some(({ type }) => type !== "Literal") : !STATIC_PARTS.has(part.type),
  );
  return { typed: text, value, dynamic };
}

function toPart({ name, args, prefix }: Command): ShellPart {
  const words = (name ? [name, ...args] : []).map((word) =>
    word.type === "Word" ? toWord(word) : { typed: word.text, value: word.text, dynamic: /[$`]/.test(word.text) },
  );
  const assignments = prefix.flatMap((each) =>
    each.type === "Assignment" ? [{ name: each.index ? "" : each.name, typed: each.text }] : [],
  );
  return { words, assignments };
}

function isOpaque(node: SyntaxNode): boolean {
  if (node.type === "For" || node.type === "Select") return node.name.text !== node.name.text.toLowerCase();
  if (node.type === "ParameterExpansion") return /^\$\{(!|#?\w+(\[|:?=))/.test(node.text);
  return OPAQUE.has(node.type);
}

/** Takes a command line apart, substitutions included. */
export function shellParts(line: string): ShellParts {
  if (line.length > LONGEST_COMMAND) return { parts: [], redirects: [], sound: false, opaque: true };
  const { nodes, commands, sound } = readShell(line);
  const redirects = nodes.flatMap(({ node }) => {
    if (node.type !== "Redirect" || !node.target) return [];
    const target = toWord(node.target);
    const copiesDescriptor = node.operator.endsWith("&") && /^(\d+-?|-)$/.test(target.typed);
    return copiesDescriptor || HARMLESS_FILES.test(target.value) ? [] : [{ target, writes: node.operator !== "<" }];
  });
  return { parts: commands.map(toPart), redirects, sound, opaque: nodes.some(({ node }) => isOpaque(node)) };
}
