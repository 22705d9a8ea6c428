import { basename, isAbsolute, resolve } from "pathe";
import type { FileSystem } from "../files/file-system.js";
import { isFile } from "../files/paths.js";

const INTERPRETER = /^(sh|bash|dash|zsh|node|python[\d.]*|ruby|perl|php|pwsh|tsx|source|\.)$/;
const RUNNER = /^(uv|deno|bun)$/;
/** The argument after one of these options is code or a module name, not a file. */
const INLINE_CODE = /^(-[a-z]*c|-m|--eval|--print|-Command)$/;
const INLINE_JAVASCRIPT = /^-(e|p|pe)$/;
const TAKES_VALUE = /^(-o|-[a-z]*o|-W|-X|-r|--require|--import|--with|--python|--project)$/;

/** A word of a command line that names one of the hook's own files. */
export interface FileWord {
  /** The word's position in the command line. The first word is 0. */
  index: number;
  /** Whether the command cannot work without it, as with a program or an interpreter's script. */
  essential: boolean;
}

function operandOf(words: readonly string[], program: number): FileWord | undefined {
  const name = basename(words[program] ?? "");
  const viaRun = RUNNER.test(name) && words[program + 1] === "run";
  const interprets = viaRun || INTERPRETER.test(name);
  for (let index = program + (viaRun ? 2 : 1); index < words.length; index++) {
    const word = words[index] ?? "";
    if (interprets && (word === "-" || word.startsWith("--directory") || INLINE_CODE.test(word))) return undefined;
    if (interprets && !name.endsWith("sh") && INLINE_JAVASCRIPT.test(word)) return undefined;
    if (interprets && TAKES_VALUE.test(word)) index++;
    else if (word.startsWith("-")) continue;
    else if (interprets && /[./]/.test(word)) return { index, essential: true };
    else return /^\.\.?\//.test(word) ? { index, essential: false } : undefined;
  }
  return undefined;
}

/** Returns the program and its first operand, each only if it is a path. `env` and its variables are skipped. */
export function fileWords(words: readonly string[]): FileWord[] {
  let program = 0;
  if (basename(words[0] ?? "") === "env") {
    do program++;
    while (/^(-|\w+=)/.test(words[program] ?? ""));
  }
  const command = words[program] ?? "";
  const isPath = command.includes("/") || command.toLowerCase().endsWith(".wasm");
  const operand = operandOf(words, program);
  return [...(isPath ? [{ index: program, essential: true }] : []), ...(operand ? [operand] : [])];
}

/** Resolves a relative path against the first of `folders` that contains the file. */
export function findIn(fs: FileSystem, folders: readonly string[], path: string): string | undefined {
  if (isAbsolute(path)) return undefined;
  return folders.map((folder) => resolve(folder, path)).find((candidate) => isFile(fs, candidate));
}
