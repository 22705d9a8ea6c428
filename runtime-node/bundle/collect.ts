import { basename, dirname } from "pathe";
import { hookNeeds } from "../../src/check/sandbox-gaps.js";
import type { Config } from "../../src/config/load.js";
import { isFile, isInside } from "../../src/files/paths.js";
import { launchOf } from "../../src/hooks/commands/launch.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import type { SkillSet } from "../../src/skills/skill.js";
import { Collection } from "./collection.js";
import { addConfig, besideConfig } from "./config.js";
import { bundledHooks, type LoadedHooks } from "./needs.js";
import { placesFor } from "./places.js";

/**
 * Finds, without running it, the files that a hook uses: its scripts, their imports, and the modules that they start.
 */
function filesOf(hook: HookDeclaration, context: Omit<LoadedHooks, "hooks">): string[] {
  if (hook.handler.kind !== "process") return [];
  const { fs, locations } = context;
  const { program, scripts } = launchOf(hook, hook.handler, fs, locations.workspace);
  const asBundled =
    hook.origin.kind === "config" ? { ...hook, origin: { ...hook.origin, root: locations.workspace } } : hook;
  const used = new Set([
    ...scripts,
    ...("args" in program ? program.args : []),
    ...hookNeeds(asBundled, context).files,
  ]);
  const { kind, dir, root = dir } = hook.origin;
  // A config hook's script may be anywhere in the workspace, for example next to `.agh`. In the bundle, its config file
  // is in the workspace too.
  const isOwn = (path: string) => isInside(root, path) || (kind === "config" && isInside(locations.workspace, path));
  return [...used].filter((path) => isOwn(path) && isFile(fs, path));
}

/**
 * Collects the files of the loaded skills and hooks. Also returns `placeOf`, which maps a local path to its path in the
 * bundle.
 */
export function collect(
  { fs, locations, settings, hooks, skills: skillSet }: LoadedHooks & { skills: SkillSet },
  config: Config,
  loaded: readonly string[],
  tokens: readonly string[],
) {
  const { skills, plugins, extensions, agents } = skillSet;
  const { managed_dirs, additional_dirs, kit_dirs, bundled_dirs } = settings.skills;
  const packages = [...plugins.map(({ root }) => root), ...extensions, ...agents.map((path) => dirname(path))];
  const named = [...(locations.dirs ?? []), ...managed_dirs, ...additional_dirs, ...kit_dirs, ...bundled_dirs];
  const placeOf = placesFor(locations, [
    ...named,
    ...packages,
    ...settings.hooks.settings_files.map((path) => dirname(path)),
  ]);
  const collection = new Collection(fs, tokens);
  addConfig(collection, config, { fs, locations, plugins }, placeOf);

  for (const { form, dir, path } of skills) {
    if (form === "folder") collection.addFolder(dir, placeOf(dir), { media: true });
    else collection.addFile(path, placeOf(path));
  }
  for (const path of [
    ...agents,
    ...loaded.filter((each) => /^(plugin|marketplace|extension)\.(json|toml)$/.test(basename(each))),
  ]) {
    collection.addFile(path, placeOf(path));
  }

  const copied = new Set<string>();
  for (const hook of bundledHooks(hooks.all)) {
    const { kind, dir, root = dir } = hook.origin;
    const used = filesOf(hook, { fs, locations, settings });
    const place = (path: string) =>
      kind === "config" ? besideConfig(config, locations.workspace, dir, path) : placeOf(path);
    // A config file's folder is a whole project or home folder, so only the subfolders that hold its scripts are
    // copied.
    const isShared = kind === "config" || kind === "settings";
    const folders = isShared
      ? used.map((path) => dirname(path)).filter((folder) => folder !== dir && folder !== locations.workspace)
      : [root];
    const packages = used.some((path) => path.includes("/node_modules/"));
    for (const folder of folders) {
      if (copied.size < copied.add(`${packages} ${folder}`).size)
        collection.addFolder(folder, place(folder), { packages });
    }
    for (const path of used) collection.addFile(path, place(path));
  }
  return { collection, placeOf };
}
