import { basename, resolve } from "pathe";
import { type Interpretation, readArguments, readUvArguments } from "./arguments.js";
import { type Language, languageOf, systemProgram, UTILITIES } from "./commands.js";

/** What a command line starts, after `env`, `uv run` and `#!` lines are followed. */
export type Target = (
  | { kind: "wasm"; path: string; argv: string[]; bytes: Uint8Array }
  | ({ kind: Language; name: string; argv: string[] } & Interpretation)
  | { kind: "utility"; argv: string[] }
  /** A program that the sandbox lacks. */
  | { kind: "missing"; name: string }
  /** A path with no file. */
  | { kind: "absent"; path: string }
) & {
  /** The changes that `env` asked for, in order. */
  changes: EnvChange[];
};

/** Sets a variable, unsets it where there is no value, or unsets all where there is no name. */
export type EnvChange = [name?: string, value?: string];

const MAX_HOPS = 8;
const BY_EXTENSION: [RegExp, string][] = [
  [/\.[cm]?js$/, "node"],
  [/\.py$/, "python3"],
];

/** The command after `env`'s options and assignments, or `undefined` if only the `env` program can read them. */
function afterEnv(words: readonly string[], changes: EnvChange[]): string[] | undefined {
  const rest = [...words];
  const found: EnvChange[] = [];
  for (let word = rest[0]; word !== undefined && /^(-|[^/=]+=)/.test(word); word = rest[0]) {
    rest.shift();
    const split = word.indexOf("=");
    if (!word.startsWith("-")) found.push([word.slice(0, split), word.slice(split + 1)]);
    else if (found.some(([, value]) => value !== undefined)) return undefined;
    else if (word === "-i" || word === "-") found.push([]);
    else if (word === "-u") found.push([rest.shift() ?? ""]);
    else if (word !== "-S" || /['"\\$#]/.test(rest[0] ?? "")) return undefined;
    else rest.unshift(...(rest.shift() ?? "").trim().split(/\s+/));
  }
  if (rest.length === 0 || found.some(([name]) => name === "PATH")) return undefined;
  changes.push(...found);
  return rest;
}

/** The command that runs a script: the one in its `#!` line, or else the one that its extension suggests. */
function interpreterOf(path: string, head: Uint8Array): string[] {
  const line = /^#![ \t]*(\S[^\r\n]*)/.exec(new TextDecoder().decode(head))?.[1];
  return line?.trim().split(/\s+/) ?? [BY_EXTENSION.find(([pattern]) => pattern.test(path))?.[1] ?? "bash"];
}

/** Works out what would run. `read` returns the content of a file, if there is one. File modes are ignored. */
export function resolveTarget(
  words: readonly string[],
  cwd: string,
  read: (path: string) => Uint8Array | undefined,
): Target {
  const changes: EnvChange[] = [];
  let argv = [...words];
  for (let hop = 0; hop < MAX_HOPS; hop++) {
    const [typed = "", ...args] = argv;
    const name = systemProgram(typed) ?? typed;
    const isModule = name.toLowerCase().endsWith(".wasm");
    const language = languageOf(name);
    if (name === "env") {
      const command = afterEnv(args, changes);
      if (!command) return { kind: "utility", argv: [name, ...args], changes };
      argv = command;
    } else if (name === "uv") {
      const command = readUvArguments(args);
      if (!command) return { kind: "missing", name: `uv ${args[0] ?? ""}`.trim(), changes };
      argv = command;
    } else if (language)
      return { kind: language, name, argv: [name, ...args], ...readArguments[language](args), changes };
    else if (UTILITIES.has(name)) return { kind: "utility", argv: [name, ...args], changes };
    else if (!name.includes("/") && !isModule) return { kind: "missing", name, changes };
    else {
      const path = resolve(cwd, name);
      const bytes = read(path);
      const head = bytes?.subarray(0, 256);
      const isBinary = head?.includes(0);
      // A `#!` line may name the interpreter of a virtual environment or a version manager, which the run cannot see.
      if (languageOf(basename(path)) && (isBinary || (!bytes && hop > 0))) argv = [basename(path), ...args];
      else if (!bytes || !head) return { kind: "absent", path: typed, changes };
      else if (isModule || String.fromCharCode(...head.subarray(0, 4)) === "\0asm") {
        return { kind: "wasm", path, argv, bytes, changes };
      } else if (isBinary) return { kind: "missing", name: `${basename(path)} (a native program)`, changes };
      else argv = [...interpreterOf(path, head), ...argv];
    }
  }
  return { kind: "missing", name: `the interpreter of ${words[0]}`, changes };
}
