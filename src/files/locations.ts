import { join, resolve } from "pathe";

/** Where a runtime looks for things. Relative paths are taken from the workspace. */
export interface LocationOptions {
  /** Where hooks run, and whose standard roots are read. */
  workspace?: string;
  /** Whose standard roots are read besides. */
  home?: string;
  /** AGH's folder. `<home>/.agh` by default. */
  aghHome?: string;
  /** Where skillrig keeps the user's settings, history and plugin data. `<home>/.skillrig` by default. */
  stateDir?: string;
  /** Skills, folders of skills, plugins, kits or extensions. With any, no standard root or config file is read. */
  dirs?: readonly string[];
  /** A skillrig.toml to read in place of the workspace's. */
  config?: string;
}

/** The same, made absolute. */
export interface Locations {
  workspace: string;
  home: string | undefined;
  aghHome: string | undefined;
  stateDir: string;
  /** `undefined` where the standard roots are read. */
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
    stateDir: absolute(options.stateDir) ?? join(home ?? "/", ".skillrig"),
    dirs: options.dirs?.map((dir) => resolve(workspace, dir)),
    config: absolute(options.config),
  };
}

/** The persistent folder of a plugin, or of a skill that is in none: its `CLAUDE_PLUGIN_DATA`. */
export function dataDirOf(
  { stateDir }: Pick<Locations, "stateDir">,
  owner: { kind: "plugin" | "skill" | "extension"; name: string },
): string {
  // The escapes keep different names apart, and keep any name from leaving the folder.
  const folder = owner.name.replace(/[^a-z0-9-]/gi, (character) => `_${character.charCodeAt(0).toString(16)}_`);
  return join(stateDir, "data", `${owner.kind}s`, folder);
}
