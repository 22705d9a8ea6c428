import { existsSync } from "node:fs";
import { dirname, join, resolve } from "pathe";
import { homeOf, type NodeRuntimeOptions, type ProcessState, thisProcess } from "../../runtime.js";
import type { LoadFlags } from "../load-flags.js";

/** Finds the root of the project that contains the current folder, so that an agent keeps its guards after a `cd`. */
function projectFolder(from: ProcessState): string {
  const isRoot = (folder: string) => ["skillrig.toml", ".agh", ".git"].some((name) => existsSync(join(folder, name)));
  const [here, home] = [resolve(from.cwd), resolve(from.cwd, homeOf(from))];
  for (let folder = here; folder !== home && folder !== dirname(folder); folder = dirname(folder))
    if (isRoot(folder)) return folder;
  return here;
}

/**
 * Chooses the workspace for a command that an agent starts. The agent may be in any folder, so the workspace is trusted
 * only if `--workspace` names it.
 */
export function agentWorkspaceOptions({ workspace }: LoadFlags, from = thisProcess()): NodeRuntimeOptions {
  return workspace ? {} : { workspace: from.env.CLAUDE_PROJECT_DIR || projectFolder(from), trustWorkspace: false };
}
