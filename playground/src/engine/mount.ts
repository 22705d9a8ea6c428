import { loadConfig } from "../../../src/config/load.js";
import type { Executor } from "../../../src/execution/executor.js";
import type { FileSystem } from "../../../src/files/file-system.js";
import { locate } from "../../../src/files/locations.js";
import { isFile, isFolder, isInside } from "../../../src/files/paths.js";
import { conditionsOf } from "../../../src/hooks/matchers/conditions.js";
import type { RuntimeOptions } from "../../../src/runtime/options.js";
import { createRuntime, type Runtime } from "../../../src/runtime/runtime.js";
import { loadSnapshot, type Snapshot } from "../../../src/runtime/snapshot.js";
import { isSkipped } from "../../../src/skills/discover/folders.js";
import { AGENT_FOLDERS } from "../../../src/work/file-selection.js";

/** Where hooks keep their data. It is emptied before each run, so that the same input produces the same result. */
export const STATE_DIR = "/state";

/** The work, loaded into a runtime. */
export interface Mounted {
  root: string;
  options: RuntimeOptions;
  rig: Runtime;
  /** A snapshot of the same files, for what a runtime does not expose: shadowed skills, and the hooks' declarations. */
  snapshot: Snapshot;
  /** Converts a path, or the paths in a text, to the form that the file tree shows. */
  shown(text: string): string;
}

const PACKAGE_MARKS = /^(skill\.md|\.claude-plugin|extension\.(toml|json))$/i;

const refuseToSend = () => Promise.reject(new Error("the playground sends no requests, so type a reply for this hook"));

/** The folders to load as if by `--dir`, so that skills outside the standard roots load too. */
function looseFolders(fs: FileSystem, root: string, named: readonly string[]): string[] {
  const entries = fs.readFolder(root);
  const isPackage = entries.some(({ name }) => PACKAGE_MARKS.test(name));
  const hasRoots = named.length > 0 || AGENT_FOLDERS.some((name) => isFolder(fs, `${root}/${name}`));
  const below = entries.filter(({ name, kind }) => kind === "directory" && !isSkipped(name) && name[0] !== ".");
  const folders = isPackage || !hasRoots ? [root] : below.map(({ name }) => `${root}/${name}`);
  return folders.filter((folder) => !named.some((each) => isInside(folder, each) || isInside(each, folder)));
}

/** Loads a folder as a workspace, and any other skills in it as additional skills. */
export async function mount(fs: FileSystem, root: string, sandbox: Executor): Promise<Mounted> {
  const locations = locate({ workspace: root, stateDir: STATE_DIR });
  const { skills, hooks } = loadConfig(fs, locations, {}).settings;
  const named = [skills.managed_dirs, skills.additional_dirs, skills.plugin_dirs, skills.kit_dirs, skills.bundled_dirs];
  const claudeSettings = [`${root}/.claude/settings.json`].filter((path) => isFile(fs, path));
  const options: RuntimeOptions = {
    fs,
    workspace: root,
    stateDir: STATE_DIR,
    executors: { sandbox },
    fetch: refuseToSend,
    tolerateBadConfig: true,
    settings: {
      skills: { additional_dirs: [...skills.additional_dirs, ...looseFolders(fs, root, named.flat())] },
      hooks: { settings_files: [...new Set([...hooks.settings_files, ...claudeSettings])] },
    },
  };
  const snapshot = loadSnapshot(options, locations);
  // Matchers are otherwise compiled on first use, which is too late to learn that they need RE2.
  for (const hook of snapshot.hooks.all) conditionsOf(hook);
  return {
    root,
    options,
    rig: await createRuntime(options),
    snapshot,
    shown: (text) => (text === root ? "" : text.replaceAll(`${root}/`, "")),
  };
}
