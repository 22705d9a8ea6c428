// Merges all config files into one that holds only what skillrig reads. AGH's file also holds its providers' API keys.
import { dirname, join, relative } from "pathe";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { DECLARATIONS } from "../../src/config/declarations.js";
import type { Config } from "../../src/config/load.js";
import { fileWords, findIn } from "../../src/execution/script-path.js";
import { valueAt } from "../../src/files/document.js";
import type { FileSystem } from "../../src/files/file-system.js";
import type { Locations } from "../../src/files/locations.js";
import { isInside } from "../../src/files/paths.js";
import { readDocument } from "../../src/files/read-document.js";
import { formatTomlKey, formatTomlValue } from "../../src/files/toml.js";
import type { SkillSet } from "../../src/skills/skill.js";
import type { Collection } from "./collection.js";
import { BUNDLED } from "./places.js";

/** The keys that skillrig reads from a Claude Code settings file. */
const SETTINGS_KEYS = ["hooks", "disableAllHooks", "allowedHttpHookUrls", "httpHookAllowedEnvVars"];

/**
 * Returns the bundle path for a file next to a config file. It must be inside the folder of the bundled config file, so
 * that the config's hooks can read it.
 */
export function besideConfig({ files }: Config, workspace: string, folder: string, path: string): string {
  const position = files.findIndex((file) => dirname(file.path) === folder);
  return isInside(workspace, folder) || !isInside(folder, path)
    ? join(BUNDLED.workspace, relative(workspace, path))
    : join(BUNDLED.workspace, `.config/${position + 1}`, relative(folder, path));
}

/** Returns a declaration that refers to its own files by their paths in the bundle. */
function relocated(declaration: JsonObject, locate: (word: string) => string): JsonObject {
  const { executor, command, args } = declaration;
  if (isObject(executor) && "command" in executor) return { ...declaration, executor: relocated(executor, locate) };
  if (typeof command !== "string") return declaration;
  const words = [command, ...(Array.isArray(args) ? args.map(String) : [])];
  for (const { index } of fileWords(words)) words[index] = locate(words[index] ?? "");
  return { ...declaration, command: words[0], ...(args !== undefined && { args: words.slice(1) }) };
}

function table(head: string, values: JsonObject): string {
  const lines = Object.entries(values).map(([key, value]) => `${formatTomlKey(key)} = ${formatTomlValue(value)}\n`);
  return `\n${head}\n${lines.join("")}`;
}

/** Adds the bundle's skillrig.toml, and the hooks of the settings files that it names. */
export function addConfig(
  collection: Collection,
  config: Config,
  { fs, locations, plugins }: { fs: FileSystem; locations: Locations; plugins: SkillSet["plugins"] },
  placeOf: (path: string) => string,
): void {
  const declarations = new Map<unknown, JsonObject>();
  for (const { path, value } of config.files) {
    const folder = dirname(path);
    const locate = (word: string) => {
      const found = isInside(folder, word) ? word : findIn(fs, [folder], word);
      return found ? besideConfig(config, locations.workspace, folder, found) : word;
    };
    const list = valueAt(value, DECLARATIONS);
    for (const each of Array.isArray(list) ? list.filter(isObject) : [])
      declarations.set(each.name, relocated(each, locate));
  }

  for (const path of config.settings.hooks.settings_files) {
    const kept = Object.entries(readDocument(fs, path).value?.value ?? {}).filter(([key]) =>
      SETTINGS_KEYS.includes(key),
    );
    collection.addText(placeOf(path), JSON.stringify(Object.fromEntries(kept), null, 2));
  }

  // The list of installed plugins holds local paths, so the bundle's config lists each plugin's folder instead.
  const plugin_dirs = plugins.filter(({ source, enabled }) => source === "plugin" && enabled).map(({ root }) => root);
  const tables = {
    ...config.merged,
    skills: { ...(config.merged.skills as object), plugin_dirs, installed_plugins: false },
  };
  const placed = ([key, value]: [string, unknown]) => [
    key,
    /_(dirs|files)$/.test(key) && Array.isArray(value) ? value.map(placeOf) : value,
  ];
  const sections = Object.entries(tables).flatMap(([name, values]) =>
    isObject(values)
      ? table(
          `[${name}]`,
          Object.fromEntries(
            Object.entries(values)
              .filter(([key]) => key !== "declarations")
              .map(placed),
          ),
        )
      : [],
  );
  const hooks = [...declarations.values()].map((each) => table(`[[${DECLARATIONS.join(".")}]]`, each));
  collection.addText(BUNDLED.config, `version = ${config.settings.version}\n${sections.join("")}${hooks.join("")}`);
}
