/** The folders of a skill and its runtime. */
export interface Placed {
  dir: string;
  plugin?: { root: string };
  dataDir: string;
  workspace: string;
}

/** The variables that expand to a folder. */
export const PATH_NAMES = [
  "SKILL_DIR",
  "CLAUDE_SKILL_DIR",
  "CLAUDE_PLUGIN_ROOT",
  "CLAUDE_PLUGIN_DATA",
  "CLAUDE_PROJECT_DIR",
];

/** The variables that expand to the session's id and effort. */
export const SESSION_NAMES = ["SESSION_ID", "CLAUDE_SESSION_ID", "CLAUDE_EFFORT"];

/**
 * The folder of a path variable, or `undefined` for another name. Outside a plugin, the plugin root is the skill's
 * folder.
 */
export function pathValue(name: string, { dir, plugin, dataDir, workspace }: Placed): string | undefined {
  return [dir, dir, plugin?.root ?? dir, dataDir, workspace][PATH_NAMES.indexOf(name)];
}
