import { join, resolve } from "pathe";
import { userSkillFolders } from "./agent-folders.js";

/** The folders and files that a runtime reads. Relative paths are resolved against the workspace. */
export interface LocationOptions {
  /** The project folder. Hooks run in it, and its standard roots are searched for skills. */
  workspace?: string;
  /** The user's home folder. Its standard roots are searched too. */
  home?: string;
  /** AGH's folder. `<home>/.agh` by default. */
  aghHome?: string;
  /** Claude Code's folder for the user's skills, plugins and settings. `<home>/.claude` by default. */
  claudeHome?: string;
  /** The folders of the user's skills for Codex, Gemini CLI and the other agents. By default they are below `home`. */
  agentSkillDirs?: readonly string[];
  /** Where skillrig keeps the user's settings, history and plugin data. `<home>/.skillrig` by default. */
  stateDir?: string;
  /**
   * Skills, folders of skills, plugins, kits or extensions. If this is set, no standard root or config file is read.
   */
  dirs?: readonly string[];
  /** A skillrig.toml to read in place of the workspace's. */
  config?: string;
}

/** `LocationOptions` with the defaults filled in and every path absolute. */
export interface Locations {
  workspace: string;
  home: string | undefined;
  aghHome: string | undefined;
  claudeHome: string | undefined;
  agentSkillDirs: string[];
  stateDir: string;
  /** `undefined` if the standard roots are read. */
  dirs: string[] | undefined;
  config: string | undefined;
}

/** Fills in the defaults. */
export function locate(options: LocationOptions): Locations {
  const workspace = resolve("/", options.workspace ?? "/");
  const absolute = (path: string | undefined) => (path ? resolve(workspace, path) : undefined);
  const home = absolute(options.home);
  return {
    workspace,
    home,
    aghHome: absolute(options.aghHome) ?? (home && join(home, ".agh")),
    claudeHome: absolute(options.claudeHome) ?? (home && join(home, ".claude")),
    agentSkillDirs: (options.agentSkillDirs ?? (home ? userSkillFolders(home) : [])).map((dir) =>
      resolve(workspace, dir),
    ),
    stateDir: absolute(options.stateDir) ?? join(home ?? "/", ".skillrig"),
    dirs: options.dirs?.map((dir) => resolve(workspace, dir)),
    config: absolute(options.config),
  };
}

/** The persistent folder of a plugin, or of a skill outside a plugin. It is the value of `CLAUDE_PLUGIN_DATA`. */
export function dataDirOf(
  { stateDir }: Pick<Locations, "stateDir">,
  owner: { kind: "plugin" | "skill" | "extension"; name: string },
): string {
  // Escaping gives each name its own folder, and prevents path traversal.
  const folder = owner.name.replace(/[^a-z0-9-]/gi, (character) => `_${character.charCodeAt(0).toString(16)}_`);
  return join(stateDir, "data", `${owner.kind}s`, folder);
}
