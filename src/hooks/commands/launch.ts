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
  /** The files that it runs, as absolute paths, as far as can be told without running it. */
  scripts: string[];
  /** Whether it is one command, which then cannot do without them. */
  simple: boolean;
}

/** The variables that tell a hook where things are. */
export function pathVariables({ kind, dir, root, dataDir }: Origin, workspace: string): Record<string, string> {
  const isPackaged = kind === "skill" || kind === "plugin" || kind === "extension";
  return {
    CLAUDE_PROJECT_DIR: workspace,
    ...(kind === "skill" && { SKILL_DIR: dir, CLAUDE_SKILL_DIR: dir }),
    ...(isPackaged && { CLAUDE_PLUGIN_ROOT: root ?? dir }),
    ...(dataDir && { CLAUDE_PLUGIN_DATA: dataDir }),
  };
}

/** Points a command's own files at the declaring folder, where that has them. */
export function planLaunch(fs: FileSystem, program: Program, origin: Origin, workspace: string): Launch {
  const cwd = origin.kind === "extension" ? origin.dir : workspace;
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

/** Whether a script is not there, under its own name or under the one that Node would try next. */
export function isAbsent(fs: FileSystem, script: string): boolean {
  return !fs.stat(script) && !fs.stat(`${script}.js`);
}

/** A declaration lasts as long as its snapshot, and so does what is known of its files. */
const launches = new WeakMap<Handler, Launch>();

/** The launch of a process hook. */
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
  launch = planLaunch(fs, program, hook.origin, workspace);
  if (!launch.scripts.some((script) => isAbsent(fs, script))) launches.set(handler, launch);
  return launch;
}
