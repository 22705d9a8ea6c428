import type { SyntaxNode } from "unbash";
import { quoteForShell, readShell } from "../../execution/shell-syntax.js";

/** A value that goes into a command. */
export interface Insertion {
  value: string;
  /** The separate words that the value becomes if it is a whole unquoted word, as `$ARGUMENTS` can be. */
  words?: readonly string[];
  /** Set for a path that comes from the runtime and not from the caller. */
  isOwn?: boolean;
}

/** A command whose inserted values are passed in environment variables. */
export interface BoundCommand {
  script: string;
  env: Record<string, string>;
  /** The command with the values written inline, for hooks and people to read. It is never run. */
  shown: string;
}

type Quoting = "none" | "double" | "single" | "ansi";
type Spot = { quoting: Quoting; isWholeWord: boolean; needs?: "number" | "word" };

const MARK = /SKILLRIGVALUE(\d+)X/g;
const EVALUATES_NUMBERS = /^(let|declare|typeset|local|read|unset)$/;
const TAKES_CODE = /^(eval|trap|ssh|watch|[gm]?awk|sed)$/;
const INTERPRETER = /(^|\/)((ba|z|da|k)?sh|node|python[\d.]*|perl|ruby|php|pwsh|bun|deno)$/;
const CODE_FLAG = /^(-[a-z]*[cepr]|--eval|--print|-Command)$/;

/** Whether a program reads this word of its command line as code. */
function isCode(words: readonly string[], at: number): boolean {
  const before = words.slice(0, at);
  if (/^(awk|gawk|mawk|sed)$/.test(words[0] ?? ""))
    return before.slice(1).every((word) => word.startsWith("-")) && before.at(-1) !== "-v";
  if (before.some((word) => TAKES_CODE.test(word))) return true;
  return CODE_FLAG.test(before.at(-1) ?? "") && before.some((word) => INTERPRETER.test(word));
}

function needsOf(node: SyntaxNode, child: SyntaxNode | undefined): Spot["needs"] {
  if (node.type.startsWith("Arithmetic") || node.type === "Slice") return "number";
  if (node.type === "TestBinary" && /^-(eq|ne|lt|le|gt|ge)$/.test(node.operator)) return "number";
  if ((node.type === "TestUnary" && node.operator === "-v") || node.type === "ParameterExpansion") return "word";
  if (node.type === "Assignment" && child === node.index) return "number";
  if (node.type !== "Command") return undefined;
  const all = node.name ? [node.name, ...node.args] : [];
  const words = all.map((word) => (word.type === "Word" ? word.value : word.text));
  if (EVALUATES_NUMBERS.test(words[0] ?? "")) return "word";
  if (child?.type === "HereDoc" || child?.type === "HereString")
    return INTERPRETER.test(words[0] ?? "") ? "word" : undefined;
  const at = (all as unknown[]).indexOf(child);
  return at > 0 && isCode(words, at) ? "word" : undefined;
}

/** Finds how each marker in a script is quoted, and whether a program will evaluate its value as code. */
function spotsIn(script: string): (offset: number, length: number) => Spot {
  const { nodes, sound } = readShell(script);
  const parents = new Map(nodes.map(({ node, parent }) => [node, parent]));
  return (offset, length) => {
    const holds = ({ node, positioned }: (typeof nodes)[number]) =>
      positioned && node.pos <= offset && offset < node.end;
    const spot: Spot = { quoting: "none", isWholeWord: false, needs: sound ? undefined : "word" };
    let isSettled = false;
    let child: SyntaxNode | undefined;
    for (let node = nodes.findLast(holds)?.node; node; [child, node] = [node, parents.get(node)]) {
      spot.needs ??= needsOf(node, child);
      if (node.type === "HereDoc" && node.delimiter?.quoted) spot.needs ??= "word";
      if (isSettled) continue;
      if (node.type === "SingleQuoted") spot.quoting = "single";
      else if (node.type === "AnsiCQuoted") spot.quoting = "ansi";
      else if (node.type === "DoubleQuoted" || node.type === "HereDocBody") spot.quoting = "double";
      else if (node.type === "Command") {
        const isAlone = child?.type === "Word" && child.end - child.pos === length;
        // The arguments of `echo` are text to print, so they keep their quotes.
        spot.isWholeWord = isAlone && node.name?.text !== "echo";
      } else continue;
      isSettled = true;
    }
    return spot;
  };
}

const AROUND: Record<Quoting, [string, string]> = {
  none: ['"', '"'],
  double: ["", ""],
  single: [`'"`, `"'`],
  ansi: [`'"`, `"$'`],
};
const isPlainWord = (value: string) => /^[\w.,:/@=+-]*$/.test(value);

/**
 * Joins a command's text with its values so that the shell never parses a value: each becomes a quoted variable. If a
 * program would still evaluate the value as code, only a plain word or a number is allowed. For any other value, this
 * returns a clause that explains the problem.
 */
export function bindCommand(
  pieces: readonly (string | Insertion)[],
  shell: "bash" | "powershell",
): BoundCommand | string {
  const marked = pieces.map((piece, at) => (typeof piece === "string" ? piece : `SKILLRIGVALUE${at}X`)).join("");
  const spotAt = shell === "bash" ? spotsIn(marked) : undefined;
  const env: Record<string, string> = {};
  const variable = (value: string) => {
    const name = `SKILLRIG_VALUE_${Object.keys(env).length}`;
    env[name] = value;
    return spotAt ? `\${${name}}` : `\${env:${name}}`;
  };
  let refusal: string | undefined;
  const fill = (forShell: boolean) =>
    marked.replace(MARK, (mark, at: string, offset: number) => {
      const piece = pieces[Number(at)];
      if (typeof piece !== "object") return mark;
      const { value, words, isOwn } = piece;
      if (!spotAt) return forShell ? variable(value) : value;
      const { quoting, isWholeWord, needs } = spotAt(offset, mark.length);
      if (needs === "number" ? /^-?\d+$/.test(value) : needs && isPlainWord(value)) return value;
      if (needs && !isOwn)
        refusal = `it would read ${JSON.stringify(value.slice(0, 40))} as code, and only a plain ${needs} is allowed there`;
      const write = (text: string) => {
        if (forShell) return AROUND[quoting].join(variable(text));
        if (text && isPlainWord(text)) return text;
        if (quoting === "double") return text.replace(/["$`\\]/g, "\\$&");
        return quoting === "none" ? quoteForShell(text) : quoteForShell(text).slice(1, -1);
      };
      return (isWholeWord && words ? words : [value]).map(write).join(" ");
    });
  const [script, shown] = [fill(true), fill(false)];
  return refusal ?? { script, env, shown };
}
