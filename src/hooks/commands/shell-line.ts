// A hook's shell command is the author's code, so it is changed in only two ways. Variables that hold one value are
// quoted, so that the shell does not split them. Paths of the hook's own files are resolved against the folder that
// declares the hook.
import { basename } from "pathe";
import type { SyntaxNode, Word } from "unbash";
import { own } from "../../base/json.js";
import { fileWords } from "../../execution/script-path.js";
import { quoteForShell, readShell, type ShellSyntax, wordsOf } from "../../execution/shell-syntax.js";

const PATHS = "CLAUDE_PROJECT_DIR|CLAUDE_PLUGIN_ROOT|CLAUDE_PLUGIN_DATA|CLAUDE_SKILL_DIR";
const ONE_WORD = new RegExp(`^\\$\\{?(${PATHS}|PLUGIN_ROOT|PLUGIN_DATA|SKILL_DIR|TOOL_INPUT|HOOK_INPUT)\\b`);

/** The placeholders that Claude Code replaces before any shell sees them, so that they work in any quotes. */
export const PLACEHOLDER = new RegExp(`\\$\\{(${PATHS})\\}`, "g");

interface Edit {
  pos: number;
  end: number;
  text: string;
}

function applyEdits(script: string, edits: Edit[]): string {
  edits.sort((a, b) => b.pos - a.pos || b.end - a.end);
  return edits.reduce((text, edit) => text.slice(0, edit.pos) + edit.text + text.slice(edit.end), script);
}

/** The words that contain shell code: the argument after `sh -c`. */
function innerScripts({ commands }: ShellSyntax): Set<SyntaxNode | undefined> {
  const inner = commands.map(wordsOf).map((words) => {
    const shell = words.findIndex(({ value }) => /^(ba|da|z)?sh$/.test(basename(value)));
    return shell >= 0 && /^-[a-z]*c$/.test(words[shell + 1]?.value ?? "") ? words[shell + 2] : undefined;
  });
  return new Set(inner.filter(Boolean));
}

function quotingEdits(syntax: ShellSyntax): Edit[] {
  const inner = innerScripts(syntax);
  return syntax.nodes.flatMap(({ node, parent, positioned }): Edit[] => {
    if (!positioned || parent?.type !== "Word") return [];
    if ((node.type === "SimpleExpansion" || node.type === "ParameterExpansion") && ONE_WORD.test(node.text)) {
      return [node.pos, node.end].map((pos) => ({ pos, end: pos, text: '"' }));
    }
    if (node.type !== "SingleQuoted") return [];
    const text = inner.has(parent)
      ? `'${applyEdits(node.value, quotingEdits(readShell(node.value)))}'`
      : node.text.replace(PLACEHOLDER, (placeholder) => `'"${placeholder}"'`);
    return text === node.text ? [] : [{ pos: node.pos, end: node.end, text }];
  });
}

/** A word's text with the path variables filled in, or `undefined` if it needs any other expansion. */
function expand({ value }: Word, paths: Readonly<Record<string, string>>): string | undefined {
  const variable = /\$(?:\{(\w+)\}|(\w+))/g;
  const rest = value.replace(variable, (typed, braced, bare) => (own(paths, braced ?? bare) ? "" : typed));
  return /[$`*?~]/.test(rest)
    ? undefined
    : value.replace(variable, (_typed, braced, bare) => paths[braced ?? bare] ?? "");
}

/** A shell line that is ready to run. */
export interface ShellLine {
  script: string;
  /** The files that the line runs, as far as they can be found without running it. */
  scripts: string[];
  /** Whether it is a single command. If so, it cannot work when one of `scripts` is missing. */
  simple: boolean;
}

/** Prepares a shell line. `find` resolves a relative path in the declaring folder, if the file exists there. */
export function prepareShellLine(
  script: string,
  paths: Readonly<Record<string, string>>,
  find: (path: string) => string | undefined,
): ShellLine {
  const syntax = readShell(script);
  if (!syntax.sound) return { script, scripts: [], simple: false };
  const edits = quotingEdits(syntax);
  const scripts: string[] = [];
  let changedDirectory = false;
  for (const { node, positioned } of syntax.nodes) {
    if (node.type !== "Command") continue;
    const all = wordsOf(node);
    const words = all[0]?.value === "exec" ? all.slice(1) : all;
    for (const { index, essential } of fileWords(words.map(({ value }) => value))) {
      const word = words[index];
      const path = word && expand(word, paths);
      // After a `cd`, relative paths are left as the author wrote them.
      if (!word || !path || (changedDirectory && !path.startsWith("/"))) continue;
      const found = positioned && path === word.value ? find(path) : undefined;
      if (found) edits.push({ pos: word.pos, end: word.end, text: quoteForShell(found) });
      if (essential) scripts.push(found ?? path);
    }
    changedDirectory ||= /^(cd|pushd)$/.test(words[0]?.value ?? "");
  }
  return { script: applyEdits(script, edits), scripts, simple: syntax.commands.length === 1 };
}
