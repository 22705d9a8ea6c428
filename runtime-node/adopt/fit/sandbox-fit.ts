// Decides whether a hook would lose nothing in the sandbox. It accepts only code that it knows to be harmless, so
// anything that it cannot read stays a subprocess.

import { basename, dirname, resolve } from "pathe";
import type { FileSystem } from "../../../src/files/file-system.js";
import { isFile, isInside } from "../../../src/files/paths.js";
import { lineFinder, readText } from "../../../src/files/text.js";
import { launchOf } from "../../../src/hooks/commands/launch.js";
import type { HookDeclaration } from "../../../src/hooks/declaration.js";
import { type Language, languageOf, systemProgram } from "../../../src/sandbox/command-line/commands.js";
import { resolveTarget } from "../../../src/sandbox/command-line/target.js";
import { PYTHON_MODULES } from "../../../src/sandbox/needs/python.js";
import type { Doubt } from "./doubt.js";
import { doubtJavaScript } from "./javascript.js";
import type { Argument } from "./programs.js";
import { doubtPython } from "./python.js";
import { doubtShell } from "./shell.js";

/** An interpreter that is not warm can take this long to start. */
const SHORTEST_TIMEOUT_MS = 3000;
const MAX_NESTING = 8;

/** The folders that a hook must read in the sandbox, or why it must be a subprocess. */
export type SandboxFit = { read: string[] } | { why: string };

/** Reads a hook's command and the scripts that it starts. Nothing is run. */
export function sandboxFit(hook: HookDeclaration, fs: FileSystem, workspace: string): SandboxFit {
  const { handler } = hook;
  if (handler.kind !== "process") return { why: "it is not a command" };
  if (process.platform === "win32") return { why: "the sandbox does not work on Windows" };
  const { program, cwd } = launchOf(hook, handler, fs, workspace);
  const inherited = Object.entries(hook.inheritedEnv ?? {});
  const paths = inherited.filter(([name]) => /^(GEMINI|CURSOR|COPILOT)_PROJECT_DIR$/.test(name));
  const variables = { ...Object.fromEntries(paths), ...hook.env, CLAUDE_PROJECT_DIR: workspace };
  const read = new Set<string>();
  let depth = 0;

  const doubts: Record<Language, (text: string) => Doubt | undefined> = {
    shell: (text) => doubtShell(text, { variables, follow }),
    javascript: doubtJavaScript,
    python: (text) => doubtPython(text, (module) => PYTHON_MODULES.has(module)),
  };

  function inFile(language: Language, path: string): string | undefined {
    const text = isFile(fs, path) ? readText(fs, path).value : undefined;
    if (text === undefined) return `runs ${path}, which cannot be read`;
    if (!/\.[cm]?js$/.test(path) && language === "javascript") return `runs ${basename(path)} with Node`;
    read.add(dirname(path)).add(dirname(fs.realPath(path)));
    // Node looks for a package.json above a .js file, to learn its module system.
    if (path.endsWith(".js") && isInside(workspace, path)) read.add(workspace);
    const doubt = doubts[language](text);
    if (!doubt) return undefined;
    const isPlaced = /\(\S+:\d+\)$/.test(doubt.what);
    return isPlaced ? doubt.what : `${doubt.what} (${basename(path)}:${lineFinder(text)(doubt.at)})`;
  }

  function inInterpreter([name = "", ...args]: readonly Argument[]): string | undefined {
    if (args.includes(undefined)) return `gives ${basename(name)} an argument that only a run can resolve`;
    const isScript = !languageOf(systemProgram(name) ?? name);
    const file = resolve(cwd, name);
    const mode = isScript ? fs.stat(file)?.mode : undefined;
    if (mode !== undefined && (mode & 0o100) === 0) return `runs ${basename(name)}, which is not executable`;
    // A virtual environment or uv may supply another version of the interpreter.
    const firstLine = (mode !== undefined && readText(fs, file).value?.split("\n", 1)[0]) || "";
    if (
      firstLine.startsWith("#!") &&
      !/^#! ?(\/usr)?\/bin\/(env +)?(bash|sh|node|python3?)( +-[eux]+)? *$/.test(firstLine)
    )
      return `is started with ${firstLine.slice(2).trim()}`;
    if (name === "uv" || (isScript && languageOf(basename(name)))) return `runs ${name}`;
    const target = resolveTarget([name, ...args.map(String)], cwd, (path) =>
      isFile(fs, path) ? fs.readFile(path) : undefined,
    );
    if (target.kind === "absent") return `runs ${name}, which was not found`;
    if (!("source" in target)) return `runs ${basename(name)}`;
    const { from, value } = target.source;
    if (from === "file") return inFile(target.kind, resolve(cwd, value));
    if (from !== "text") return `runs ${target.name} on code that is not in a file`;
    // Python and Node look for modules in the current folder.
    if (target.kind !== "shell") read.add(cwd);
    return doubts[target.kind](value)?.what;
  }

  function follow(argv: readonly Argument[]): { doubt?: string } | undefined {
    const name = argv[0] ?? "";
    if (!name.includes("/") && !languageOf(name)) return undefined;
    const doubt = depth++ < MAX_NESTING ? inInterpreter(argv) : "starts too many scripts";
    depth--;
    return { doubt };
  }

  const inCommand = () => {
    if ("script" in program)
      return program.shell === "powershell" ? "runs PowerShell" : doubts.shell(program.script)?.what;
    return (follow([program.command, ...program.args]) ?? { doubt: `runs ${program.command}` }).doubt;
  };
  const doubt = inCommand();
  if (doubt) return { why: `it ${doubt}` };
  if (hook.timeoutMs < SHORTEST_TIMEOUT_MS) return { why: "its timeout leaves no time to start an interpreter" };
  const folders = [...read];
  return { read: folders.filter((folder) => !folders.some((other) => other !== folder && isInside(other, folder))) };
}
