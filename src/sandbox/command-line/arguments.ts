import type { Language } from "./commands.js";

/** Where an interpreter finds its program. */
interface Source {
  from: "file" | "text" | "module" | "stdin" | "version";
  /** The path as it was typed, the code, or the module's name. */
  value: string;
}

/** An interpreter's command line, parsed. */
export interface Interpretation {
  source: Source;
  args: string[];
  /** Its own options that change how the program runs. */
  options: string[];
}

function from(kind: Source["from"], [value = "", ...args]: readonly string[], options: string[]): Interpretation {
  return { source: { from: kind, value }, args, options };
}

function operand(rest: readonly string[], options: string[]): Interpretation {
  return from(rest.length === 0 || rest[0] === "-" ? "stdin" : "file", rest, options);
}

/** Finds only the script. The shell reads its options itself. */
function readShellArguments(words: readonly string[]): Interpretation {
  let flags = "";
  let at = 0;
  for (let word = words[0]; word !== undefined && /^[-+]./.test(word); word = words[at]) {
    at++;
    if (word === "--") break;
    if (word === "--version") return from("version", [], []);
    if (word.startsWith("--")) continue;
    flags += word;
    if (/o/i.test(word)) at++;
  }
  const rest = words.slice(at);
  if (flags.includes("c")) return from("text", rest, []);
  return flags.includes("s") ? from("stdin", ["", ...rest], []) : operand(rest, []);
}

function readNodeArguments(words: readonly string[]): Interpretation {
  const options: string[] = [];
  let code: string | undefined;
  let at = 0;
  for (let word = words[0]; word !== undefined && /^-./.test(word); word = words[at]) {
    at++;
    if (word === "--") break;
    const [, name = "", attached] = /^([^=]*)(?:=(.*))?$/s.exec(word) ?? [];
    const value = () => attached ?? words[at++] ?? "";
    if (name === "-v" || name === "--version") return from("version", [], options);
    if (/^(-p|-pe|--print)$/.test(name)) options.push("--print");
    if (/^(-e|-p|-pe|--eval|--print)$/.test(name)) code = value();
    else if (/^(-r|--require|--import|--input-type|--env-file|--(experimental-)?loader)$/.test(name)) {
      options.push(`${name === "-r" ? "--require" : name}=${value()}`);
    } else if (/^(-c|--check|--test)$/.test(name)) options.push(name);
  }
  return code === undefined ? operand(words.slice(at), options) : from("text", [code, ...words.slice(at)], options);
}

function readPythonArguments(words: readonly string[]): Interpretation {
  const options: string[] = [];
  let at = 0;
  for (let word = words[0]; word !== undefined && /^-./.test(word); word = words[at]) {
    at++;
    if (word === "--") break;
    if (word === "-V" || word === "--version") return from("version", [], options);
    const [, plain = "", flag, attached] = /^-([^cmWX-]*)([cmWX])?(.*)$/s.exec(word) ?? [];
    if (/[IP]/.test(plain)) options.push("-P");
    if (!flag) continue;
    const value = attached || (words[at++] ?? "");
    if (flag === "c" || flag === "m")
      return from(flag === "c" ? "text" : "module", [value, ...words.slice(at)], options);
  }
  return operand(words.slice(at), options);
}

/** Reads what follows an interpreter's name. */
export const readArguments: Record<Language, (words: readonly string[]) => Interpretation> = {
  shell: readShellArguments,
  javascript: readNodeArguments,
  python: readPythonArguments,
};

const UV_TAKES_VALUE = /^(--with(-\w+)?|-w|-p|--(python|project|directory|extra|group|index(-url)?|env-file|package))$/;

/** The command that `uv run` would start, or `undefined` for any other use of uv. */
export function readUvArguments(words: readonly string[]): string[] | undefined {
  let at = 0;
  const skipOptions = () => {
    while (/^-./.test(words[at] ?? "") && words[at] !== "-m") at += UV_TAKES_VALUE.test(words[at] ?? "") ? 2 : 1;
  };
  skipOptions();
  if (words[at++] !== "run") return undefined;
  skipOptions();
  const rest = words.slice(at);
  const asScript = words.slice(0, at).some((word) => word === "--script" || word === "-s");
  if (rest.length === 0) return undefined;
  return asScript || /^-m?$|\.py$/.test(rest[0] ?? "") ? ["python3", ...rest] : rest;
}
