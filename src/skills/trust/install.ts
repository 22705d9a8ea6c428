import { basename, dirname, join, resolve } from "pathe";
import { byCodeUnit } from "../../base/compare.js";
import type { Diagnostic } from "../../base/diagnostic.js";
import { messageOf, SkillrigError } from "../../base/errors.js";
import { setKey } from "../../files/document.js";
import type { FileSystem } from "../../files/file-system.js";
import { isFile, isFolder } from "../../files/paths.js";
import { type FileTree, writeTree } from "../../files/tree.js";
import { assertZipSize, readZip, ZIP_LIMITS } from "../../files/zip.js";
import { readOrThrow } from "../registry/host-skills.js";
import type { SkillRegistry } from "../registry/registry.js";
import { hashDirectory, PROVENANCE_FILE } from "./directory-hash.js";
import type { Provenance } from "./provenance.js";

/** Where to install a skill, and which provenance to record. */
export interface InstallOptions {
  /** The folder of skills to put it in. AGH's `skills` in the home folder by default. */
  into?: string;
  /** `local` by default. */
  registry?: string;
  /** The skill's name by default. */
  slug?: string;
  /** The default is the skill's `version`, or else `0.0.0`. */
  version?: string;
  /** Replaces an existing skill in the same folder. */
  replace?: boolean;
}

/** An installed skill. */
export interface Installation {
  name: string;
  dir: string;
  provenance: Provenance;
  diagnostics: Diagnostic[];
}

const SKILL_FILE = /(^|\/)skill\.md$/i;

function readFolderTree(fs: FileSystem, root: string): FileTree {
  const files: FileTree = {};
  let [count, bytes] = [0, 0];
  const visit = (prefix: string) => {
    for (const { name, kind } of fs.readFolder(join(root, prefix)).filter((entry) => entry.name !== ".git")) {
      const [relativePath, path] = [prefix + name, join(root, prefix, name)];
      const { size = 0, mode = 0 } = fs.linkStat(path) ?? {};
      bytes += size;
      if (++count > ZIP_LIMITS.entries || bytes > ZIP_LIMITS.unpackedBytes) {
        throw new SkillrigError(
          "BAD_INPUT",
          `${root} has more than ${ZIP_LIMITS.entries} files or 100 MiB.`,
          "Name the skill's own folder.",
        );
      }
      if (kind === "directory") visit(`${relativePath}/`);
      else if (kind === "symlink") setKey(files, relativePath, { link: fs.readLink(path) });
      else if (kind === "file") setKey(files, relativePath, { content: fs.readFile(path), mode });
      else throw new SkillrigError("BAD_INPUT", `${path} is not a regular file.`, "Remove it.");
    }
  };
  visit("");
  return files;
}

function readSource(fs: FileSystem, source: string | Uint8Array): FileTree {
  if (typeof source !== "string") return readZip(source);
  if (isFolder(fs, source)) return readFolderTree(fs, source);
  if (!isFile(fs, source))
    throw new SkillrigError("BAD_INPUT", `There is no folder or zip ${source}.`, "Check the path.");
  if (SKILL_FILE.test(source)) return readFolderTree(fs, dirname(source));
  assertZipSize(fs.stat(source)?.size ?? 0);
  return readZip(fs.readFile(source));
}

/** Finds the single skill in a file tree, at any depth. Throws if there is none, or more than one. */
function soleSkill(files: FileTree, label: string): { file: string; prefix: string; files: FileTree } {
  const found = Object.keys(files).filter((path) => SKILL_FILE.test(path));
  const [top] = found.sort((a, b) => a.length - b.length || byCodeUnit(a, b));
  if (!top)
    throw new SkillrigError("BAD_INPUT", `${label} has no SKILL.md.`, "Name a skill's folder, or a zip of one.");
  const prefix = top.slice(0, -"SKILL.md".length);
  if (found.some((path) => !path.startsWith(prefix))) {
    const some = found.slice(0, 3).map((path) => dirname(path));
    throw new SkillrigError(
      "BAD_INPUT",
      `${label} has ${found.length} skills, such as ${some.join(", ")}.`,
      "Install one at a time.",
    );
  }
  const own = Object.entries(files).filter(([path]) => path.startsWith(prefix) && basename(path) !== PROVENANCE_FILE);
  return {
    file: basename(top),
    prefix,
    files: Object.fromEntries(own.map(([path, entry]) => [path.slice(prefix.length), entry])),
  };
}

/** Puts `staged` at `target`. The old folder is moved back if the new one cannot be moved in. */
function swapIn(fs: FileSystem, staged: string, target: string, aside: string): void {
  const replaces = fs.linkStat(target) !== undefined;
  if (replaces) fs.rename(target, aside);
  try {
    fs.rename(staged, target);
  } catch (error) {
    if (replaces) fs.rename(aside, target);
    throw error;
  }
}

/**
 * Installs a skill. It is written and validated in a hidden folder and then renamed, so a partial skill never loads.
 */
export function installSkill(
  registry: SkillRegistry,
  given: string | Uint8Array,
  options: InstallOptions,
): Installation {
  const { fs, locations } = registry;
  const into = options.into
    ? resolve(locations.workspace, options.into)
    : locations.aghHome && join(locations.aghHome, "skills");
  if (!into)
    throw new SkillrigError("BAD_INPUT", "There is no home folder to install in.", "Name a folder with `into`.");
  const source = typeof given === "string" ? resolve(locations.workspace, given) : given;
  const label = typeof source === "string" ? source.replace(/\/skill\.md$/i, "") : "skill.zip";
  const { file, prefix, files } = soleSkill(readSource(fs, source), label);

  const scratch = join(into, `.installing-${Math.random().toString(36).slice(2)}`);
  const staged = join(scratch, "new", basename(prefix) || basename(label).replace(/\.(zip|skill)$/i, "") || "skill");
  try {
    writeTree(fs, staged, files);
    let hash: string;
    try {
      hash = hashDirectory(fs, staged);
    } catch (error) {
      throw new SkillrigError(
        "BAD_INPUT",
        `${label} cannot be installed: ${messageOf(error)}.`,
        "Replace it with a regular file.",
      );
    }
    const path = join(staged, file);
    const candidate = {
      source: "marketplace",
      form: "folder",
      path,
      realPath: path,
      dir: staged,
      hasMcp: "mcp.json" in files,
    } as const;
    const { skill, diagnostics } = readOrThrow(registry, candidate, (each) =>
      join(label, prefix, each.slice(staged.length)),
    );

    const { name } = skill;
    const folder = name
      .replace(/[^\p{L}\p{N}._-]+/gu, "-")
      .replace(/^[.-]+/, "")
      .slice(0, 80);
    if (!folder || folder === "node_modules")
      throw new SkillrigError("BAD_INPUT", `"${name}" is not a valid folder name.`, "Rename the skill.");
    const dir = join(into, folder);
    if (fs.linkStat(dir) && !options.replace) {
      throw new SkillrigError("SKILL_EXISTS", `${dir} already exists.`, "Add --force to replace it.");
    }
    const provenance = {
      hash,
      registry: options.registry?.trim() || "local",
      slug: options.slug?.trim() || name,
      version: options.version?.trim() || skill.fields.version || "0.0.0",
      installed_at: new Date().toISOString().replace(/\.\d+Z$/, "Z"),
    };
    fs.writeFile(join(staged, PROVENANCE_FILE), `${JSON.stringify(provenance, null, 2)}\n`, 0o644);
    swapIn(fs, staged, dir, join(scratch, "old"));
    return { name, dir, provenance, diagnostics };
  } finally {
    fs.remove(scratch);
  }
}
