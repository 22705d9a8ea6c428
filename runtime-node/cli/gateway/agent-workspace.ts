import { existsSync } from "node:fs";
import { dirname, join, resolve } from "pathe";
import { ADOPTED_FOLDER } from "../../../src/runtime/hook-sources/adopted-file.js";
import { homeOf, type NodeRuntimeOptions, type ProcessState, thisProcess } from "../../runtime.js";
import type { LoadFlags } from "../load-flags.js";

/** Finds the root of the project that contains the current folder, so that an agent keeps its guards after a `cd`. */
function projectFolder(from: ProcessState): string {
  const isRoot = (folder: string) =>
    ["skillrig.toml", ".agh", ".git", ADOPTED_FOLDER].some((name) => existsSync(join(folder, name)));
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
  if (workspace) return { localSessions: true };
  return { workspace: from.env.CLAUDE_PROJECT_DIR || projectFolder(from), trustWorkspace: false, localSessions: true };
}
