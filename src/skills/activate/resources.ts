import { basename, isAbsolute, relative, resolve } from "pathe";
import { SkillrigError } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile, isFolder, isInside, isReallyInside } from "../../files/paths.js";
import { isPrivateName } from "../../files/private-names.js";
import { survey } from "../discover/folders.js";
import type { Skill } from "../skill.js";
import { PROVENANCE_FILE } from "../trust/directory-hash.js";
import { escapeXml } from "./xml.js";

/** A skill's unrendered body, and the other files in its folder. */
export interface SkillView {
  name: string;
  /** The body, with no token filled in. */
  content: string;
  /** Sorted paths, relative to the skill's folder. */
  resources: string[];
  /** Those of the resources that are too large for `readResource`. Present only if there is one. */
  tooLarge?: string[];
  /** Whether there were too many to list. */
  truncated: boolean;
  /** The body and the file list in AGH's `<skill_content>` format, for a model. */
  text: string;
}

const MAX_LISTED = 1000;
const MAX_RESOURCE_BYTES = 16 * 1024 * 1024;
/** Whether a path is one of the user's private files, such as `.env` or `.git`, and not part of the skill. */
const isPrivate = (path: string) => path.split("/").some((name) => /^\.git$/i.test(name) || isPrivateName(name));
const isTooLarge = (fs: FileSystem, path: string) => (fs.stat(path)?.size ?? 0) > MAX_RESOURCE_BYTES;
const IGNORED_NAMES = new Set(["node_modules", "__pycache__", ".DS_Store", ".venv", ".git"]);

/** Lists a skill's files without reading them. A skill in `commands/` is a single file, so it has no others. */
export function viewSkill(fs: FileSystem, { name, body, dir, path, form }: Skill): SkillView {
  const unlisted = [basename(path), "mcp.json", PROVENANCE_FILE];
  const found: string[] = [];
  const sawAll = survey(fs, form !== "command" && isFolder(fs, dir) ? [dir] : [], (folder, entries) => {
    for (const entry of entries) {
      const file = `${folder}/${entry.name}`;
      const relativePath = file.slice(dir.length + 1);
      if (unlisted.includes(relativePath) || IGNORED_NAMES.has(entry.name) || isPrivate(relativePath)) continue;
      if (entry.kind === "file" || (entry.kind === "symlink" && isFile(fs, file) && isReallyInside(fs, dir, file)))
        found.push(relativePath);
    }
    return (child) => found.length <= MAX_LISTED && !IGNORED_NAMES.has(child);
  });
  const resources = found.slice(0, MAX_LISTED).sort();
  const content = body.trim();
  const files = resources.map((file) => `  <file>${escapeXml(file)}</file>\n`).join("");
  const text = `<skill_content name="${escapeXml(name, '"')}">\n${escapeXml(content)}\n\n<skill_resources>\n${files}</skill_resources>\n</skill_content>`;
  const tooLarge = resources.filter((file) => isTooLarge(fs, `${dir}/${file}`));
  const truncated = !sawAll || found.length > MAX_LISTED;
  return { name, content, resources, ...(tooLarge.length > 0 && { tooLarge }), truncated, text };
}

/** Reads one of a skill's files. Throws if the path, or a symbolic link in it, leads outside the skill's folder. */
export function readResource(fs: FileSystem, skill: Skill, typed: string): Uint8Array {
  const { name, dir, form } = skill;
  const path = resolve(dir, typed);
  const outside = () =>
    new SkillrigError(
      "BAD_INPUT",
      `${JSON.stringify(typed)} is outside the folder of "${name}".`,
      "Use a path relative to that folder.",
    );
  if (!isInside(dir, path)) throw outside();
  const isThere = form !== "command" && isFile(fs, path);
  if (isThere && !isReallyInside(fs, dir, path)) throw outside();
  if (!isThere || isPrivate(relative(fs.realPath(dir), fs.realPath(path)))) {
    const relativePath = isAbsolute(typed) ? relative(dir, path) : typed;
    const hint =
      didYouMean(relativePath, viewSkill(fs, skill).resources) ?? `\`skillrig view ${name}\` lists its files.`;
    throw new SkillrigError("RESOURCE_NOT_FOUND", `"${name}" has no file ${JSON.stringify(typed)}.`, hint);
  }
  if (isTooLarge(fs, path)) {
    throw new SkillrigError("BAD_INPUT", `${typed} is over 16 MiB.`, "Open it by its path instead.");
  }
  return fs.readFile(path);
}
