import { dirname, join } from "pathe";
import { PROJECT_SKILL_FOLDERS } from "../../files/agent-folders.js";
import type { FileSystem } from "../../files/file-system.js";
import type { Locations } from "../../files/locations.js";
import { isFile, isFolder, resolveTyped } from "../../files/paths.js";
import type { SkillOptions } from "../options.js";
import type { Origin, Search } from "./candidate.js";
import { below, isSkipped, survey } from "./folders.js";
import { addInstalledPlugins } from "./installed-plugins.js";
import { addClaudeFolder, addExtension, addKit, addNamed, claimPackages, foldersIn } from "./packages.js";
import { addPlugin } from "./plugins.js";
import { walkSkills } from "./walk.js";

const BUILD_OUTPUT = new Set(["dist", "build", "target", "vendor", "venv", "__pycache__"]);

/** The workspace and its parent folders up to the repository root. Outside a repository, only the workspace. */
export function projectFolders(fs: FileSystem, { workspace, home }: Locations): string[] {
  const folders: string[] = [];
  for (let folder = workspace; folder !== home && folder !== dirname(folder); folder = dirname(folder)) {
    folders.push(folder);
    if (isFolder(fs, join(folder, ".git")) || isFile(fs, join(folder, ".git"))) return folders;
  }
  return [workspace];
}

function addNested(search: Search, { workspace, home }: Locations, origin: Origin): void {
  const { fs, settings, diagnostics } = search;
  const sawAll = survey(fs, [workspace], (folder, entries, depth) => {
    if (depth > 0 && entries.some(({ name }) => name === ".claude")) {
      addClaudeFolder(search, join(folder, ".claude"), origin);
    }
    return (name) =>
      depth < settings.max_depth && !isSkipped(name) && !BUILD_OUTPUT.has(name) && below(folder, name) !== home;
  });
  if (sawAll) return;
  const message = "The workspace has too many folders to look for .claude/skills in them all.";
  const hint = "List the ones that matter in skills.additional_dirs, and set skills.nested = false.";
  diagnostics.push({ severity: "info", code: "scan-limit", message, path: workspace, hint });
}

function addStandard(search: Search, locations: Locations, workspaceTrusted: boolean, part: "own" | "workspace") {
  const { fs, settings } = search;
  const { workspace, home, aghHome, claudeHome } = locations;
  const isOwn = part === "own";
  const untrusted = (!isOwn && !workspaceTrusted) || undefined;
  const agh = isOwn ? aghHome : join(workspace, ".agh");
  const origin: Origin = { source: isOwn ? "user" : "workspace", untrusted };

  // If AGH's home is the workspace's `.agh`, its skills keep the source "user", so the allowlists still apply to them.
  if (agh && (isOwn || agh !== aghHome)) {
    for (const folder of foldersIn(search, join(agh, "extensions"))) {
      addExtension(search, folder, { source: "extension", untrusted });
    }
    const agents = foldersIn(search, join(agh, "agents")).map((folder) => join(folder, "AGENT.md"));
    search.agents.push(...agents.filter((path) => isFile(fs, path)));
    walkSkills(search, join(agh, "skills"), origin, claimPackages(search, false));
  }
  const folders = isOwn ? [home ?? []].flat() : projectFolders(fs, locations);
  for (const folder of folders)
    walkSkills(search, join(folder, ".agents/skills"), origin, claimPackages(search, false));
  if (!isOwn) {
    for (const folder of folders) addClaudeFolder(search, join(folder, ".claude"), { source: "project", untrusted });
    if (settings.nested) addNested(search, locations, { source: "nested", untrusted });
  } else if (claudeHome) {
    addClaudeFolder(search, claudeHome, { source: "personal" });
    if (settings.installed_plugins) addInstalledPlugins(search, claudeHome, workspace, workspaceTrusted);
  }
  const inProject = (folder: string) => PROJECT_SKILL_FOLDERS.map((each) => join(folder, each));
  for (const root of isOwn ? locations.agentSkillDirs : folders.flatMap(inProject))
    walkSkills(search, root, { source: isOwn ? "personal" : "project", untrusted }, claimPackages(search, false));
}

/** Searches every root. Within each source, what is found first has the higher precedence. */
export function searchRoots(search: Search, locations: Locations, options: SkillOptions, workspaceTrusted: boolean) {
  const { fs, settings, diagnostics } = search;
  const { workspace, home, dirs } = locations;
  const absolute = (paths: readonly string[] = []) => paths.map((path) => resolveTyped(workspace, path, home));
  const existing = (paths: readonly string[]) =>
    absolute(paths).filter((path) => {
      if (isFolder(fs, path)) return true;
      const message = "A setting names this folder, but it does not exist.";
      diagnostics.push({ severity: "warning", code: "unreadable", message, path, hint: "Check the path." });
      return false;
    });
  const addAll = (paths: string[], source: Origin["source"]) => {
    for (const path of paths) addNamed(search, path, { source });
  };
  const optional = (paths?: readonly string[]) => absolute(paths).filter((path) => isFolder(fs, path));

  addAll([...optional(options.managedDirs), ...existing(settings.managed_dirs)], "managed");
  const readsWorkspace = !dirs && !(home && isFolder(fs, home) && fs.realPath(home) === fs.realPath(workspace));
  if (readsWorkspace && workspaceTrusted) addStandard(search, locations, true, "workspace");
  for (const path of existing(settings.kit_dirs)) addKit(search, path, { source: "additional" });
  addAll([...(dirs ?? []), ...existing(settings.additional_dirs)], "additional");
  for (const path of existing(settings.plugin_dirs)) addPlugin(search, path, { source: "plugin" });
  if (!dirs) addStandard(search, locations, workspaceTrusted, "own");
  addAll([...optional(options.bundledDirs), ...existing(settings.bundled_dirs)], "bundled");
  // An untrusted workspace is searched last, so that its plugins and agents cannot shadow any others.
  if (readsWorkspace && !workspaceTrusted) addStandard(search, locations, false, "workspace");
}
