import { basename, join } from "pathe";
import { userSkillFolders } from "../../src/files/agent-folders.js";
import type { Locations } from "../../src/files/locations.js";
import { isInside } from "../../src/files/paths.js";

/** The paths that the bundle's runtime uses. */
export const BUNDLED = { workspace: "/workspace", home: "/home", config: "/workspace/skillrig.toml" };

/**
 * Returns a function that maps a local path to its path in the bundle. No local path is shipped. A skill keeps its
 * path, and so its stored enabled state, even if the next bundle is made on another machine.
 */
export function placesFor(
  { workspace, home, aghHome, claudeHome, agentSkillDirs }: Locations,
  folders: readonly string[],
): (path: string) => string {
  const roots = new Map<string, string>();
  if (aghHome) roots.set(aghHome, `${BUNDLED.home}/.agh`);
  if (claudeHome) roots.set(claudeHome, `${BUNDLED.home}/.claude`);
  for (const [at, place] of userSkillFolders(BUNDLED.home).entries())
    if (agentSkillDirs[at]) roots.set(agentSkillDirs[at], place);
  if (home) roots.set(home, BUNDLED.home);
  roots.set(workspace, BUNDLED.workspace);
  const rootOf = (path: string) =>
    [...roots.keys()].filter((root) => isInside(root, path)).sort((a, b) => b.length - a.length)[0];
  const add = (folder: string) => {
    const sameName = [...roots.values()].filter(
      (place) => place.startsWith("/named/") && basename(place) === basename(folder),
    );
    roots.set(folder, `/named/${sameName.length + 1}/${basename(folder)}`);
    return folder;
  };
  for (const folder of folders.toSorted((a, b) => a.length - b.length)) if (!rootOf(folder)) add(folder);
  return (path) => {
    const root = rootOf(path) ?? add(path);
    return join(roots.get(root) ?? "", path.slice(root.length));
  };
}
