// The files that common programs read or write, going by their arguments.
import { programOf } from "./command-rules.js";
import type { ShellWord } from "./shell-parts.js";

const READS_ALL = /^(cat|tac|nl|head|tail|less|more|wc|sort|cut|diff|od|xxd|strings|base64|source|\.)$/;
const WRITES_ALL = /^(tee|touch|rm|rmdir|mkdir|truncate|mv)$/;
const COPIES = /^(cp|ln|install)$/;
/** The first operand of these is a pattern or a script, unless an option gives it. */
const SEARCHES = /^([ef]?grep|rg|sed|awk|jq)$/;

/** An argument that names a file. */
export interface FileOperand {
  word: ShellWord;
  writes: boolean;
}

/** The file operands of a simple command. The value of an option can be mistaken for one. */
export function fileOperands([name, ...args]: readonly ShellWord[]): FileOperand[] {
  const program = programOf(name);
  const operands = args.filter(({ value }) => !value.startsWith("-"));
  const has = (option: RegExp) => args.some(({ value }) => option.test(value));
  const as = (writes: boolean, words: ShellWord[]) => words.map((word) => ({ word, writes }));
  if (READS_ALL.test(program)) return as(false, operands);
  if (WRITES_ALL.test(program)) return as(true, operands);
  if (COPIES.test(program)) {
    return [...as(false, operands.slice(0, -1)), ...as(true, has(/^-[a-zA-Z]*t$/) ? operands : operands.slice(-1))];
  }
  if (!SEARCHES.test(program)) return [];
  const files = program !== "jq" && has(/^(-[ef]|--(regexp|expression|file)\b)/) ? operands : operands.slice(1);
  return [...as(false, files), ...as(true, program === "sed" && has(/^(-[a-zA-Z]*i|--in-place)/) ? files : [])];
}
