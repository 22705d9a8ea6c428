// Decides whether a shell script only computes an answer from its input.

import type { Command, SyntaxNode, Word } from "unbash";
import { readShell, wordsOf } from "../../../src/execution/shell-syntax.js";
import { expandWord } from "../../../src/sandbox/command-line/words.js";
import type { Doubt } from "./doubt.js";
import { type Argument, doubtCommand, FILE_TEST, isFilter } from "./programs.js";

/** The variables that a hook gets in the sandbox too, and those that the shell keeps itself. */
const PROVIDED = /^([\d@*#?]+|BASH_REMATCH|PIPESTATUS|IFS|REPLY|LINENO|CLAUDE_PROJECT_DIR|TOOL_NAME|TOOL_INPUT)$/;
const STREAMS = /^(\/dev\/(null|stdin|stdout|stderr))$/;
const UNUSUAL = ["Select", "Coproc", "Time", "ProcessSubstitution", "LocaleString", "Names", "Transform", "Unknown"];

/** What the analysis of a script needs from outside. */
export interface ShellContext {
  /** The variables whose values are known. */
  variables: Readonly<Record<string, string>>;
  /** Analyses a command that starts an interpreter or a script. Returns `undefined` if the command is neither. */
  follow(argv: readonly Argument[]): { doubt?: string } | undefined;
}

/** The variables that a node sets. */
function assignedBy(node: SyntaxNode): string[] {
  if (node.type === "Assignment") return [node.name];
  if (node.type === "For") return [node.name.value];
  if (node.type === "ArithmeticBinary" && node.operator === "=" && node.left.type === "ArithmeticWord")
    return [node.left.value];
  if (node.type !== "Command" || !/^(read|local)$/.test(node.name?.value ?? "")) return [];
  return wordsOf(node).map(({ value }) => value);
}

function variableOf(node: SyntaxNode): string | undefined {
  if (node.type === "SimpleExpansion") return node.text.slice(1);
  if (node.type === "ParameterExpansion") return node.prefix === "!" && !node.index ? node.text : node.parameter;
  return node.type === "ArithmeticWord" && /^[a-z_]\w*$/i.test(node.value) ? node.value : undefined;
}

/** Whether the shell may replace a word with the names of files. */
function mayGlob({ parts = [] }: Word, isKnown: (name: string) => boolean): boolean {
  return parts.some((part) => {
    const name = variableOf(part);
    if (name !== undefined) return !/^[#?]$/.test(name) && !isKnown(name);
    return ["Glob", "ExtendedGlob", "CommandExpansion"].includes(part.type);
  });
}

/** The first thing in a script that may need more than its input. */
export function doubtShell(text: string, { variables, follow }: ShellContext): Doubt | undefined {
  const { nodes, sound } = readShell(text);
  if (!sound) return { what: "has shell syntax that could not be read", at: 0 };
  const all = nodes.map(({ node }) => node);
  const functions = new Set(all.flatMap((node) => (node.type === "Function" ? node.name.value : [])));
  // A variable is the script's own from the end of its first assignment. Before that, it comes from the environment.
  const ownFrom = new Map<string, number>();
  for (const node of all) {
    const from = node.type === "Assignment" ? node.end : node.pos;
    for (const name of assignedBy(node)) ownFrom.set(name, Math.min(from, ownFrom.get(name) ?? from));
  }
  const isKnown = (name: string) => Object.hasOwn(variables, name) && !ownFrom.has(name);
  const argumentOf = (word: Word) =>
    expandWord(word, { variable: (name) => (isKnown(name) ? variables[name] : undefined) });
  const globs = (words: readonly Word[]) => words.find((word) => mayGlob(word, isKnown));
  const globbing = (word: Word | undefined) => word && `has the unquoted ${word.text}, which may expand to file names`;

  function inCommand(command: Command): string | undefined {
    const words = wordsOf(command);
    const argv = words.map(argumentOf);
    const [name, ...args] = argv[0] === "exec" ? argv.slice(1) : argv;
    if (words.length === 0) return undefined;
    if (words.some((word) => /^"?(~|\$\{?HOME\b)/.test(word.text))) return "uses the home folder";
    if (name === undefined) return `runs ${words[0]?.text}, which only a run can resolve`;
    const asksForFilter = (name === "command" && args.shift() === "-v") || name === "which";
    if (asksForFilter) return args.every((arg) => isFilter(arg ?? "")) ? undefined : "looks for a program";
    // An assignment after `local` or `export` counts as an argument.
    const given = command.args.length > words.length - 1 ? [...args, undefined] : args;
    const followed = functions.has(name) ? {} : follow([name, ...args]);
    return (followed ? followed.doubt : doubtCommand(name, given)) ?? globbing(globs(words));
  }

  function inNode(node: SyntaxNode): string | undefined {
    const variable = variableOf(node);
    if (variable !== undefined && !PROVIDED.test(variable) && !isKnown(variable))
      if (node.pos < (ownFrom.get(variable) ?? Number.POSITIVE_INFINITY))
        return `reads $${variable} from the environment`;
    switch (node.type) {
      case "Command":
        return inCommand(node);
      case "Assignment":
        if (/^(PATH|LANG|LC_\w+|TZ|NODE_\w+|PYTHON\w+|BASH_ENV)$/.test(node.name)) return `sets ${node.name}`;
        return node.value.type === "ArrayValue" ? globbing(globs(node.value.elements)) : undefined;
      case "For":
        return globbing(globs(node.wordlist ?? []));
      case "Word":
        return node.text.startsWith("~") ? "uses the home folder" : undefined;
      case "Redirect": {
        const target = (node.target && argumentOf(node.target)) ?? "";
        const isStream = STREAMS.test(target) || (node.operator.endsWith("&") && /^[\d-]$/.test(target));
        return isStream ? undefined : `${node.operator === "<" ? "reads" : "writes"} the file ${node.target?.text}`;
      }
      case "TestUnary":
      case "TestBinary":
        return FILE_TEST.test(node.operator) || /^-[av]$/.test(node.operator) ? "tests for a file" : undefined;
      case "Statement":
        return node.background ? "starts a background job" : undefined;
      default:
        return UNUSUAL.includes(node.type) ? `uses ${text.slice(node.pos, node.end).slice(0, 30)}` : undefined;
    }
  }

  for (const node of all) {
    const what = inNode(node);
    if (what) return { what, at: node.pos };
  }
  return undefined;
}
