import { basename, dirname, join, resolve } from "pathe";
import { isObject, type JsonObject } from "../../base/json.js";
import { type Document, problemAt } from "../../files/document.js";
import { isFile, isFolder, isInside, isReallyInside } from "../../files/paths.js";
import { readDocument } from "../../files/read-document.js";
import { textOf } from "../read/typed-fields.js";
import type { Plugin } from "../skill.js";
import type { Origin, Search } from "./candidate.js";
import { walkCommands } from "./commands.js";
import { entriesOf } from "./folders.js";
import { skillIn, walkSkills } from "./walk.js";

/** The path of a plugin's manifest, relative to its root. */
export const MANIFEST = ".claude-plugin/plugin.json";

/** Reads an optional JSON file. */
export function readIfThere({ fs, diagnostics }: Search, path: string): Document | undefined {
  if (!isFile(fs, path)) return undefined;
  const read = readDocument(fs, path);
  diagnostics.push(...read.diagnostics);
  return read.value;
}

const pathsIn = (value: unknown) => [value].flat().flatMap((each) => textOf(each) ?? []);

/**
 * The paths that a manifest lists under a key. A path that is missing or outside the plugin is reported and skipped.
 */
function listed({ fs, diagnostics }: Search, root: string, manifest: Document | undefined, key: string): string[] {
  if (!manifest) return [];
  return pathsIn(manifest.value[key]).flatMap((typed) => {
    const path = resolve(root, typed);
    const isThere = isFile(fs, path) || isFolder(fs, path);
    if (isThere && isReallyInside(fs, root, path)) return /\/skill\.md$/i.test(path) ? dirname(path) : path;
    const message = `"${typed}" ${isThere ? "is outside the plugin" : "does not exist"}, and was skipped.`;
    const hint = "Use a path relative to the plugin's root, such as ./skills.";
    diagnostics.push(problemAt(manifest, [key], { severity: "warning", code: "invalid-field", message, hint }));
    return [];
  });
}

/** Adds a plugin with its skills and commands. `name` is used if the plugin has no manifest. */
export function addPlugin(search: Search, root: string, origin: Origin, name = basename(root)): Plugin {
  const { fs } = search;
  const real = fs.realPath(root);
  const known = search.plugins.find((plugin) => plugin.root === root || plugin.root === real);
  if (known) return known;
  const manifest = readIfThere(search, join(root, MANIFEST));
  const plugin = search.pluginAt(root, textOf(manifest?.value.name) ?? name, origin);
  const sameName = search.plugins.find((other) => other.name === plugin.name);
  if (sameName) {
    const message = `The plugin "${plugin.name}" is shadowed by ${sameName.root}, so its own hooks do not run.`;
    search.diagnostics.push({
      severity: "warning",
      code: "shadowed",
      message,
      path: root,
      hint: "Rename or remove one.",
    });
  } else search.plugins.push(plugin);

  const within = { ...origin, plugin };
  const skills = join(root, "skills");
  const more = listed(search, root, manifest, "skills").filter((path) => !isInside(skills, path) && path !== root);
  for (const folder of [skills, ...more]) walkSkills(search, folder, within);
  const own = skillIn(search, { path: root, real }, entriesOf(search, root), within);
  if (own) search.candidates.push(own);
  for (const place of [join(root, "commands"), ...listed(search, root, manifest, "commands")]) {
    walkCommands(search, place, within);
  }
  return plugin;
}

/** Adds the plugins that are stored in a marketplace repository. Remote plugins that it lists are not fetched. */
export function addMarketplace(search: Search, root: string, origin: Origin): void {
  const { fs } = search;
  const catalog = readIfThere(search, join(root, ".claude-plugin/marketplace.json"));
  const entries: JsonObject[] = [catalog?.value.plugins].flat().filter(isObject);
  for (const entry of entries) {
    const folder = typeof entry.source === "string" ? resolve(root, entry.source) : undefined;
    if (!catalog || !folder || !isFolder(fs, folder) || !isReallyInside(fs, root, folder)) continue;
    const name = textOf(entry.name) ?? basename(folder);
    if (entry.skills === undefined || isFile(fs, join(folder, MANIFEST))) addPlugin(search, folder, origin, name);
    else {
      // Several plugins can share one folder, each with its own list of skills.
      const plugin = search.pluginAt(folder, name, origin);
      if (!search.plugins.some((other) => other.root === folder)) search.plugins.push(plugin);
      for (const path of listed(search, folder, { ...catalog, value: entry }, "skills")) {
        walkSkills(search, path, { ...origin, plugin });
      }
    }
  }
}

/** Finds the plugin that a skill folder belongs to, without loading that plugin. */
export function enclosingPlugin(search: Search, folder: string, origin: Origin): Plugin | undefined {
  for (let root = dirname(folder); root !== dirname(root); root = dirname(root)) {
    if (!isFile(search.fs, join(root, MANIFEST))) continue;
    const manifest = readDocument(search.fs, join(root, MANIFEST)).value?.value;
    const homes = ["skills", "commands", ...pathsIn(manifest?.skills)].map((path) => resolve(root, path));
    const isAmong = homes.some((home) => isInside(home, folder));
    return isAmong ? search.pluginAt(root, textOf(manifest?.name) ?? basename(root), origin) : undefined;
  }
  return undefined;
}
