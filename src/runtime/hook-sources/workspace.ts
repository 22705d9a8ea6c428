import { join } from "pathe";
import type { Locations } from "../../files/locations.js";
import { isInside } from "../../files/paths.js";
import type { Origin } from "../../hooks/declaration.js";

/** Whether a file was found in a standard root that is not the user's own, so that it may have come with a clone. */
export function isFromWorkspace({ dirs, home, aghHome, claudeHome, agentSkillDirs }: Locations, path: string): boolean {
  // Claude Code's folder may have been moved to a parent of the workspace, so only its own subfolders count.
  const ofClaude = claudeHome ? ["skills", "commands", "plugins"].map((name) => join(claudeHome, name)) : [];
  const usersOwn = [aghHome, home && join(home, ".agents"), ...ofClaude, ...agentSkillDirs];
  return dirs === undefined && !usersOwn.some((folder) => folder && isInside(folder, path));
}

/** The same, for a hook. A file that the host or the user's config names counts as the user's, wherever it is. */
export function isWorkspaceHook(locations: Locations, { kind, source, path }: Origin): boolean {
  const isNamed =
    ["host", "config", "settings"].includes(kind) || ["additional", "managed", "bundled"].includes(source);
  return !isNamed && isFromWorkspace(locations, path);
}
