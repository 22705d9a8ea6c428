// Where the agents other than Claude Code keep skills of their own. All of them also read `.agents/skills`.

import { join } from "pathe";

/** Their folders of skills in a project. */
export const PROJECT_SKILL_FOLDERS = [".codex", ".gemini", ".github", ".opencode", ".cursor"].map((folder) =>
  join(folder, "skills"),
);

/** The variables that move an agent's folder. */
export type FolderVariables = Readonly<Record<string, string | undefined>>;

/** Each agent's folder for the user's settings and skills. */
export function userFolders(home: string, env: FolderVariables) {
  return {
    codex: env.CODEX_HOME || join(home, ".codex"),
    gemini: join(env.GEMINI_CLI_HOME || home, ".gemini"),
    copilot: env.COPILOT_HOME || join(home, ".copilot"),
    opencode: join(env.XDG_CONFIG_HOME || join(home, ".config"), "opencode"),
    cursor: join(home, ".cursor"),
  };
}

/** Their folders for the user's skills. */
export const userSkillFolders = (home: string, env: FolderVariables = {}): string[] =>
  Object.values(userFolders(home, env)).map((folder) => join(folder, "skills"));
