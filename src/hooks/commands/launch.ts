import { resolve } from "pathe";
import type { Program } from "../../execution/executor.js";
import { fileWords, findIn } from "../../execution/script-path.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Handler, HookDeclaration, Origin } from "../declaration.js";
import { PLACEHOLDER, prepareShellLine } from "./shell-line.js";

/** A hook's command, ready for an executor. */
export interface Launch {
  program: Program;
  cwd: string;
  /** The absolute paths of the files that the command runs, as far as they can be found without running it. */
  scripts: string[];
  /** Whether it is a single command. If so, it cannot work when one of `scripts` is missing. */
  simple: boolean;
}

/** The environment variables that hold the paths of a hook's project, skill and plugin. */
export function pathVariables({ kind, dir, root, dataDir }: Origin, workspace: string): Record<string, string> {
  const isPackaged = kind === "skill" || kind === "plugin" || kind === "extension";
  return {
    CLAUDE_PROJECT_DIR: workspace,
    ...(kind === "skill" && { SKILL_DIR: dir, CLAUDE_SKILL_DIR: dir }),
    ...(isPackaged && { CLAUDE_PLUGIN_ROOT: root ?? dir }),
    ...(dataDir && { CLAUDE_PLUGIN_DATA: dataDir }),
    // Codex's names for the same two folders.
    ...(kind === "plugin" && { PLUGIN_ROOT: root ?? dir, ...(dataDir && { PLUGIN_DATA: dataDir }) }),
  };
}

/** Resolves the relative script paths in a command against the folder that declares the hook, if they exist there. */
function planLaunch(fs: FileSystem, program: Program, { origin, adopted }: HookDeclaration, workspace: string): Launch {
  const cwd = adopted?.cwd ?? (origin.kind === "extension" ? origin.dir : workspace);
  const paths = pathVariables(origin, workspace);
  const find = (path: string) => findIn(fs, [origin.dir, origin.root ?? origin.dir], path);
  if ("script" in program) {
    if (program.shell === "powershell") return { program, cwd, scripts: [], simple: false };
    const { script, scripts, simple } = prepareShellLine(program.script, paths, find);
    return { program: { ...program, script }, cwd, scripts: scripts.map((path) => resolve(cwd, path)), simple };
  }
  const words = [program.command, ...program.args];
  const scripts: string[] = [];
  for (const { index, essential } of fileWords(words)) {
    const typed = words[index] ?? "";
    words[index] = find(typed) ?? typed;
    if (essential) scripts.push(resolve(cwd, words[index]));
  }
  const [command = "", ...args] = words;
  return { program: { command, args }, cwd, scripts, simple: true };
}

/** Whether a script is missing, both under its own name and with the `.js` that Node would add. */
export function isAbsent(fs: FileSystem, script: string): boolean {
  return !fs.stat(script) && !fs.stat(`${script}.js`);
}

/** Caches each launch for the lifetime of its declaration, which is the lifetime of the snapshot. */
const launches = new WeakMap<Handler, Launch>();

/** Returns the prepared command of a process hook. */
export function launchOf(
  hook: HookDeclaration,
  handler: Handler & { kind: "process" },
  fs: FileSystem,
  workspace: string,
): Launch {
  let launch = launches.get(handler);
  if (launch) return launch;
  let { program } = handler;
  if ("command" in program && hook.protocol !== "agh") {
    const paths = pathVariables(hook.origin, workspace);
    const fill = (word: string) => word.replace(PLACEHOLDER, (typed, name: string) => paths[name] ?? typed);
    program = { command: fill(program.command), args: program.args.map(fill) };
  }
  launch = planLaunch(fs, program, hook, workspace);
  if (!launch.scripts.some((script) => isAbsent(fs, script))) launches.set(handler, launch);
  return launch;
}
