/** Where a skill and its runtime are. */
export interface Placed {
  dir: string;
  plugin?: { root: string };
  dataDir: string;
  workspace: string;
}

/** The variables that stand for a folder. */
export const PATH_NAMES = [
  "SKILL_DIR",
  "CLAUDE_SKILL_DIR",
  "CLAUDE_PLUGIN_ROOT",
  "CLAUDE_PLUGIN_DATA",
  "CLAUDE_PROJECT_DIR",
];

/** The variables that stand for the session and its effort. */
export const SESSION_NAMES = ["SESSION_ID", "CLAUDE_SESSION_ID", "CLAUDE_EFFORT"];

/** The folder that a variable stands for, if it stands for one. Outside a plugin, a skill is its own. */
export function pathValue(name: string, { dir, plugin, dataDir, workspace }: Placed): string | undefined {
  return [dir, dir, plugin?.root ?? dir, dataDir, workspace][PATH_NAMES.indexOf(name)];
}
