import { byCodeUnit } from "../../base/compare.js";
import type { FolderEntry } from "../../files/file-system.js";
import { isFolder, isInside } from "../../files/paths.js";
import { PROVENANCE_FILE } from "../trust/directory-hash.js";
import type { Candidate, Origin, Search } from "./candidate.js";
import { below, entriesOf, isSkipped, survey } from "./folders.js";

/**
 * Handles a folder if it is a plugin, a kit or an extension. Returns true if it did, and the walk skips that folder.
 */
export type Claim = (folder: string, entries: readonly FolderEntry[], origin: Origin) => boolean;

interface Folder {
  path: string;
  real: string;
  depth: number;
}

/** In a skill, these folders hold resources. A SKILL.md in one of them is a template or a fixture. */
const RESOURCE_FOLDERS = new Set(["scripts", "references", "assets", "resources", "templates"]);

const isSkillFile = ({ name, kind }: FolderEntry) =>
  name.length === 8 && kind !== "directory" && name.toLowerCase() === "skill.md";

/** Returns the candidate for a folder, if the folder has a SKILL.md. */
export function skillIn(
  { diagnostics }: Search,
  { path: dir, real }: Pick<Folder, "path" | "real">,
  entries: readonly FolderEntry[],
  origin: Origin,
): Candidate | undefined {
  const [file, ...others] = entries.filter(isSkillFile);
  if (!file) return undefined;
  for (const { name } of file.name === "SKILL.md" ? others : [file, ...others]) {
    const message =
      name === file.name ? `${name} was read as SKILL.md.` : `${name} was skipped, because ${file.name} is used.`;
    const hint = "Keep one file, named SKILL.md: most agents look for nothing else.";
    diagnostics.push({ severity: "warning", code: "file-name", message, path: below(dir, name), line: 1, hint });
  }
  // A marketplace skill that is copied into a workspace becomes a workspace skill.
  const isAdopted = origin.source === "workspace" || origin.source === "project" || origin.source === "nested";
  const hasProvenance = !isAdopted && entries.some(({ name }) => name === PROVENANCE_FILE);
  const isInstalled = hasProvenance && (origin.source === "user" || origin.source === "personal");
  return {
    source: isInstalled ? "marketplace" : origin.source,
    plugin: origin.plugin,
    kit: origin.kit,
    untrusted: origin.untrusted,
    form: "folder",
    path: below(dir, file.name),
    realPath: below(real, file.name),
    dir,
    isRegular: file.kind === "file",
    isLink: file.kind === "symlink",
    hasMcp: entries.some(({ name }) => name === "mcp.json"),
    hasProvenance,
  };
}

function follow({ fs, diagnostics }: Search, path: string, parent: Folder): Folder | undefined {
  const report = (message: string) =>
    void diagnostics.push({ severity: "warning", code: "broken-link", message, path, hint: "Remove the link." });
  if (!isFolder(fs, path)) {
    try {
      return fs.stat(path) ? undefined : report("This link is broken, or is part of a loop.");
    } catch {
      return report("The target of this link cannot be read.");
    }
  }
  const real = fs.realPath(path);
  if (isInside(real, parent.real))
    return report("This link points to one of its parent folders, and was not followed.");
  return { path, real, depth: parent.depth + 1 };
}

function reportTooDeep({ fs, settings, diagnostics }: Search, root: string, unvisited: string[]): void {
  let missed: string | undefined;
  const sawAll = survey(fs, unvisited, (folder, entries) => {
    if (entries.some(isSkillFile)) missed ??= folder;
    return (name) => !missed && !isSkipped(name);
  });
  if (!missed && sawAll) return;
  const what = missed ? `, such as the skill in ${missed},` : "";
  const message = `Folders more than ${settings.max_depth} levels deep${what} were not read.`;
  const hint = "Raise skills.max_depth, or name a folder that is nearer to them.";
  diagnostics.push({ severity: "warning", code: "scan-limit", message, path: root, hint });
}

/** Adds the files of one root, up to the limit. Of two with the same name, the later path wins. */
export function addCandidates({ settings, candidates, diagnostics }: Search, root: string, found: Candidate[]): void {
  found.sort((a, b) => byCodeUnit(a.path, b.path));
  const [firstLeft] = found.splice(settings.max_candidates);
  if (firstLeft) {
    const message = `Only the first ${settings.max_candidates} skills were read: ${firstLeft.path} and those after it were not.`;
    diagnostics.push({
      severity: "warning",
      code: "scan-limit",
      message,
      path: root,
      hint: "Raise skills.max_candidates.",
    });
  }
  for (const candidate of found.reverse()) candidates.push(candidate);
}

/**
 * Finds the skills in a folder and its subfolders. Each real folder is read once, and its own path wins over a link.
 */
export function walkSkills(search: Search, root: string, origin: Origin, claim?: Claim): void {
  const { fs, settings } = search;
  if (!isFolder(fs, root)) return;
  const found: Candidate[] = [];
  const seen = new Set<string>();
  const tooDeep: string[] = [];
  const linked: Folder[] = [{ path: root, real: fs.realPath(root), depth: 0 }];

  const visit = (folder: Folder) => {
    if (seen.has(folder.real)) return;
    if (folder.depth > settings.max_depth) return void tooDeep.push(folder.path);
    seen.add(folder.real);
    // One over the limit is enough to report it.
    if (found.length > settings.max_candidates) return;
    const entries = entriesOf(search, folder.path);
    if (claim?.(folder.path, entries, origin)) return;
    const skill = skillIn(search, folder, entries, origin);
    if (skill) found.push(skill);
    // Everything inside an installed skill falls under that skill's hash and allowlists, so it is not searched for more
    // skills.
    if (skill?.hasProvenance) return;
    for (const entry of entries) {
      const { name, kind } = entry;
      if (kind === "file" || isSkipped(name) || isSkillFile(entry) || (skill && RESOURCE_FOLDERS.has(name))) continue;
      const path = below(folder.path, name);
      if (kind === "directory") visit({ path, real: below(folder.real, name), depth: folder.depth + 1 });
      const target = kind === "symlink" && !skill ? follow(search, path, folder) : undefined;
      if (target) linked.push(target);
    }
  };
  for (const folder of linked) visit(folder);
  if (tooDeep.length > 0) reportTooDeep(search, root, tooDeep);
  addCandidates(search, root, found);
}
