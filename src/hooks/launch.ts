import { resolve } from "pathe";
import type { Program } from "../execution/executor.js";
import { fileWords, findIn } from "../execution/script-path.js";
import type { FileSystem } from "../files/file-system.js";
import type { Origin } from "./declaration.js";

/** A hook's command, ready for an executor. */
export interface Launch {
  program: Program;
  cwd: string;
  /** The files that it cannot run without, as absolute paths. */
  scripts: string[];
}

/** Points a command's own files at the declaring folder, where that has them. */
export function planLaunch(fs: FileSystem, program: Program, origin: Origin, workspace: string): Launch {
  const cwd = origin.kind === "extension" ? origin.dir : workspace;
  if (!("command" in program)) return { program, cwd, scripts: [] };
  const folders = [origin.dir, origin.root ?? origin.dir];
  const words = [program.command, ...program.args];
  const scripts: string[] = [];
  for (const { index, essential } of fileWords(words)) {
    const typed = words[index] ?? "";
    words[index] = findIn(fs, folders, typed) ?? typed;
    if (essential) scripts.push(resolve(cwd, words[index]));
  }
  const [command = "", ...args] = words;
  return { program: { command, args }, cwd, scripts };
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
