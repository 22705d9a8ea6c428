import { join, resolve } from "pathe";
import { isObject, type JsonObject, own } from "../../base/json.js";
import { isFile, isFolder, isInside } from "../../files/paths.js";
import type { Search } from "./candidate.js";
import { entriesOf } from "./folders.js";
import { addPlugin, MANIFEST, readIfThere } from "./plugins.js";

/** The `enabledPlugins` of Claude Code's settings files. A file that is broken is reported, and enables nothing. */
function enabledPlugins(search: Search, files: readonly string[]): JsonObject {
  const tables = files.map((path) => readIfThere(search, path)?.value.enabledPlugins).filter(isObject);
  return Object.fromEntries(tables.flatMap(Object.entries));
}

/** Adds the plugins that Claude Code has installed and enabled, and those that were put in its folder by hand. */
export function addInstalledPlugins(
  search: Search,
  claudeHome: string,
  workspace: string,
  workspaceTrusted: boolean,
): void {
  const { fs } = search;
  const folder = join(claudeHome, "plugins");
  if (!isFolder(fs, folder)) return;
  const installed = readIfThere(search, join(folder, "installed_plugins.json"))?.value.plugins;
  const ofWorkspace = ["settings.json", "settings.local.json"].map((name) => join(workspace, ".claude", name));
  const files = new Set([join(claudeHome, "settings.json"), ...(workspaceTrusted ? ofWorkspace : [])]);
  const enabled = isObject(installed) ? enabledPlugins(search, [...files]) : {};

  for (const [id, records] of Object.entries(isObject(installed) ? installed : {})) {
    const all = [records].flat().filter(isObject);
    const record =
      all.find(({ projectPath }) => typeof projectPath === "string" && isInside(resolve(projectPath), workspace)) ??
      all.find(({ projectPath }) => projectPath === undefined);
    if (typeof record?.installPath !== "string" || own(enabled, id) !== true) continue;
    const root = resolve(folder, record.installPath);
    if (isFolder(fs, root)) addPlugin(search, root, { source: "plugin" }, id.split("@")[0]);
    else {
      const message = `The plugin ${id} is enabled, but its folder does not exist.`;
      search.diagnostics.push({
        severity: "warning",
        code: "unreadable",
        message,
        path: root,
        hint: "Install it again.",
      });
    }
  }
  for (const { name } of entriesOf(search, folder)) {
    if (isFile(fs, join(folder, name, MANIFEST))) addPlugin(search, join(folder, name), { source: "plugin" });
  }
}
