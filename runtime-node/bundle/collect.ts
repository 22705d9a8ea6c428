import { basename, dirname } from "pathe";
import { hookNeeds } from "../../src/check/sandbox-gaps.js";
import type { Config } from "../../src/config/load.js";
import { isFile, isInside } from "../../src/files/paths.js";
import { launchOf } from "../../src/hooks/commands/launch.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import type { Snapshot } from "../../src/runtime/snapshot.js";
import { Collection } from "./collection.js";
import { addConfig, besideConfig } from "./config.js";
import { bundledHooks } from "./needs.js";
import { placesFor } from "./places.js";

/** The files that a hook is seen to use: its scripts, what they import, and modules that they start. */
function filesOf(hook: HookDeclaration, snapshot: Snapshot): string[] {
  if (hook.handler.kind !== "process") return [];
  const { fs, locations } = snapshot;
  const { program, scripts } = launchOf(hook, hook.handler, fs, locations.workspace);
  const asBundled =
    hook.origin.kind === "config" ? { ...hook, origin: { ...hook.origin, root: locations.workspace } } : hook;
  const used = new Set([
    ...scripts,
    ...("args" in program ? program.args : []),
    ...hookNeeds(asBundled, snapshot).files,
  ]);
  const { kind, dir, root = dir } = hook.origin;
  // A config hook's script may lie in the workspace, as beside `.agh`, and in the bundle its config file does too.
  const isOwn = (path: string) => isInside(root, path) || (kind === "config" && isInside(locations.workspace, path));
  return [...used].filter((path) => isOwn(path) && isFile(fs, path));
}

/** Gathers what the loaded skills and hooks are made of. Gives that, and the place of any of the machine's paths. */
export function collect(snapshot: Snapshot, config: Config, loaded: readonly string[], tokens: readonly string[]) {
  const { fs, locations, settings } = snapshot;
  const { skills, plugins, extensions, agents } = snapshot.skills;
  const { managed_dirs, additional_dirs, kit_dirs, bundled_dirs } = settings.skills;
  const packages = [...plugins.map(({ root }) => root), ...extensions, ...agents.map((path) => dirname(path))];
  const named = [...(locations.dirs ?? []), ...managed_dirs, ...additional_dirs, ...kit_dirs, ...bundled_dirs];
  const placeOf = placesFor(locations, [
    ...named,
    ...packages,
    ...settings.hooks.settings_files.map((path) => dirname(path)),
  ]);
  const collection = new Collection(fs, tokens);
  addConfig(collection, config, snapshot, placeOf);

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
  for (const hook of bundledHooks(snapshot)) {
    const { kind, dir, root = dir } = hook.origin;
    const used = filesOf(hook, snapshot);
    const place = (path: string) =>
      kind === "config" ? besideConfig(config, locations.workspace, dir, path) : placeOf(path);
    // A config file's folder is a whole project or home, so of that only the folders which hold its scripts are taken.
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
