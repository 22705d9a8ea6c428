import { basename, dirname, join } from "pathe";
import { isFile, isFolder } from "../../files/paths.js";
import { readText } from "../../files/text.js";
import { splitFrontmatter } from "../frontmatter.js";
import { PROVENANCE_FILE } from "../trust/directory-hash.js";
import type { Origin, Search } from "./candidate.js";
import { walkCommands } from "./commands.js";
import { entriesOf } from "./folders.js";
import { addMarketplace, addPlugin, enclosingPlugin, MANIFEST } from "./plugins.js";
import { type Claim, walkSkills } from "./walk.js";

const EXTENSION_MANIFESTS = ["extension.toml", "extension.json"];
const PACKAGE_MARKERS = new Set([".claude-plugin", ".claude", "hooks", "commands", "AGENT.md", ...EXTENSION_MANIFESTS]);

/** Adds an AGENT.md if it has frontmatter. Many repositories have a file of that name that is only prose. */
function addAgent({ fs, agents }: Search, path: string): void {
  if (isFile(fs, path) && splitFrontmatter(readText(fs, path).value ?? "")) agents.push(path);
}

/** Adds a SkillKit kit, whose skills take its folder's name as their namespace. */
export function addKit(search: Search, root: string, origin: Origin): void {
  addAgent(search, join(root, "AGENT.md"));
  walkSkills(search, join(root, "skills"), { ...origin, kit: basename(root) });
}

/** Adds a folder and its skills if it is an AGH extension. Returns whether it is one. */
export function addExtension(search: Search, root: string, origin: Origin): boolean {
  if (!EXTENSION_MANIFESTS.some((name) => isFile(search.fs, join(root, name)))) return false;
  if (!search.extensions.includes(root)) search.extensions.push(root);
  walkSkills(search, root, origin);
  return true;
}

/** The subfolders of a folder. The list is empty if the folder does not exist. */
export function foldersIn(search: Search, parent: string): string[] {
  const paths = isFolder(search.fs, parent) ? entriesOf(search, parent).map(({ name }) => join(parent, name)) : [];
  return paths.filter((path) => isFolder(search.fs, path));
}

/** Adds the skills and the commands of a `.claude` folder. */
export function addClaudeFolder(search: Search, folder: string, origin: Origin): void {
  walkSkills(search, join(folder, "skills"), origin, claimPackages(search, false));
  walkCommands(search, join(folder, "commands"), origin);
}

/**
 * Returns a function that detects plugins, kits and extensions during a walk. Some kinds are detected only if `named`
 * is true, which means that the user named the root folder explicitly.
 */
export function claimPackages(search: Search, named: boolean): Claim {
  const { fs } = search;
  return (folder, entries, origin) => {
    if (!entries.some(({ name }) => PACKAGE_MARKERS.has(name))) return false;
    const has = (wanted: string) => entries.some(({ name }) => name === wanted);
    // An installed skill is always one skill, even if its folder also looks like a package.
    if (has(PROVENANCE_FILE)) return false;
    const isSkill = entries.some(({ name }) => name.toLowerCase() === "skill.md");
    const looksLikePlugin = isFile(fs, join(folder, "hooks/hooks.json")) || (has("commands") && has("skills"));
    const isPlugin = isFile(fs, join(folder, MANIFEST)) || (named && !isSkill && looksLikePlugin);
    if (isPlugin) addPlugin(search, folder, origin);
    if (has(".claude-plugin")) addMarketplace(search, folder, origin);
    if (isPlugin || search.plugins.some(({ root }) => root === folder && !has("skills"))) return true;
    if (named && addExtension(search, folder, origin)) return true;
    if (has("AGENT.md") && has("skills") && !isSkill) {
      addKit(search, folder, origin);
      return true;
    }
    if (named && has("AGENT.md")) addAgent(search, join(folder, "AGENT.md"));
    if (named && has(".claude")) addClaudeFolder(search, join(folder, ".claude"), origin);
    return false;
  };
}

/** Adds a path that the user named. It can be a skill, a folder of skills, a plugin, a kit or an extension. */
export function addNamed(search: Search, path: string, origin: Origin): void {
  const { fs, diagnostics } = search;
  const folder = isFile(fs, path) && /\/skill\.md$/i.test(path) ? dirname(path) : path;
  const within = { ...origin, plugin: enclosingPlugin(search, folder, origin) };
  const isCommands = /\.md$/i.test(folder) ? isFile(fs, folder) : basename(folder) === "commands";
  if (basename(folder) === ".claude") addClaudeFolder(search, folder, origin);
  else if (isCommands && !isFile(fs, join(folder, "SKILL.md"))) walkCommands(search, folder, within);
  else if (isFolder(fs, folder)) walkSkills(search, folder, within, claimPackages(search, true));
  else {
    const hint = isFile(fs, path) ? "Name a folder. `skillrig install` unpacks a zip." : "Check the path.";
    diagnostics.push({ severity: "warning", code: "unreadable", message: "This is not a folder.", path, hint });
  }
}
