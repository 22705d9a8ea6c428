import type { Command, SyntaxNode, Word } from "unbash";
import { readShell } from "../execution/shell-syntax.js";

/** One word of a command. */
export interface ShellWord {
  typed: string;
  /** The word without its quotes. */
  value: string;
  /** Whether the shell expands the word, so that its value is known only at run time. */
  dynamic: boolean;
}

/** One simple command. */
export interface ShellPart {
  words: ShellWord[];
  /** The variable assignments before the command, as the user wrote them. */
  assignments: { name: string; typed: string }[];
}

/** The commands of a command line, found without running it. */
export interface ShellParts {
  parts: ShellPart[];
  /** False if the line has a syntax error or is too long to analyse. */
  sound: boolean;
  /** Whether the line has a construct, such as arithmetic, that can run text as code or redefine a command name. */
  opaque: boolean;
}

/** A longer command line is not analysed. */
export const MAX_COMMAND_LENGTH = 100_000;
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

/** A parsed word, with what can be known of its value. */
export function toWord({ text, value, parts = [] }: Word): ShellWord {
  const dynamic = parts.some((part) =>
    part.type === "DoubleQuoted" ? part.parts.some(({ type }) => type !== "Literal") : !STATIC_PARTS.has(part.type),
  );
  return { typed: text, value, dynamic };
}

/** The words and assignments of a parsed command. */
export function toPart({ name, args, prefix }: Command): ShellPart {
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

/** The `cat` of a `$(cat <<EOF ...)`, which is the usual way to write a long argument. It only prints that text. */
function textPrinter(node: SyntaxNode): Command[] {
  const [statement, ...others] = (node.type === "CommandExpansion" && node.script?.commands) || [];
  const command = statement?.command;
  if (command?.type !== "Command" || others.length > 0 || command.name?.text !== "cat") return [];
  const { prefix, suffix } = command;
  return prefix.length === 0 && suffix.length === 1 && suffix[0]?.type === "HereDoc" ? [command] : [];
}

/** Splits a command line into its simple commands, including those inside substitutions. */
export function shellParts(line: string): ShellParts {
  if (line.length > MAX_COMMAND_LENGTH) return { parts: [], sound: false, opaque: true };
  const { nodes, commands, sound } = readShell(line);
  const printers = new Set(nodes.flatMap(({ node }) => textPrinter(node)));
  const parts = commands.filter((command) => !printers.has(command)).map(toPart);
  return { parts, sound, opaque: nodes.some(({ node }) => isOpaque(node)) };
}
