import { createHash } from "node:crypto";
import { basename, join, relative } from "pathe";
import { refusal } from "../../playground/src/refusal.js";
import { isConfig, isLeftOut, placeOf, skillMaterial } from "../../playground/src/work/material.js";
import { excessOf, folderName, vetFiles, type Work } from "../../playground/src/work/work.js";
import { byCodeUnit } from "../../src/base/compare.js";
import type { FileStat, FileSystem } from "../../src/files/file-system.js";
import { isFolder, isInside } from "../../src/files/paths.js";
import { readText } from "../../src/files/text.js";

const MAX_WALKED = 200_000;

/** Every file below `root`. A link is followed only where it leads to something that could be served itself. */
function filesBelow(fs: FileSystem, root: string): Map<string, FileStat & { real: string }> {
  const found = new Map<string, FileStat & { real: string }>();
  let walked = 0;
  const walk = (folder: string, prefix: string, above: readonly string[]) => {
    for (const { name, kind } of fs.readFolder(folder)) {
      if (++walked > MAX_WALKED) throw refusal(`${root} has too many files to look through.`, "Name a folder in it.");
      const stat = isLeftOut(name) ? undefined : fs.stat(join(folder, name));
      if (!stat) continue;
      const real = kind === "symlink" ? fs.realPath(join(folder, name)) : join(folder, name);
      if (!isInside(root, real) || relative(root, real).split("/").some(isLeftOut)) continue;
      if (stat.kind === "file") found.set(prefix + name, { ...stat, real });
      else if (stat.kind === "directory" && !above.includes(real)) walk(real, `${prefix}${name}/`, [...above, real]);
    }
  };
  walk(root, "", [root]);
  return found;
}

/** The skill material of a folder, as work for the page. Its `origin` changes when any of it does. */
export function readFolder(fs: FileSystem, dir: string): Work {
  if (!isFolder(fs, dir)) throw refusal(`There is no folder ${dir}.`, "Check the path.");
  const { name, prefix } = placeOf(basename(dir));
  const found = new Map(Array.from(filesBelow(fs, fs.realPath(dir)), ([path, file]) => [prefix + path, file]));
  const configs = [...found].filter(([path]) => isConfig(path)).map(([, { real }]) => readText(fs, real).value);
  const material = new Set(skillMaterial([...found.keys()], configs.join("\n")));
  const taken = [...found].filter(([path]) => material.has(path)).sort(([a], [b]) => byCodeUnit(a, b));
  if (taken.length === 0) throw refusal(`${dir} holds no skill, plugin or config file.`, "Name a folder that does.");
  const excess = excessOf(taken.map(([, { size }]) => size));
  if (excess) throw refusal(`${dir} is too large for the playground. ${excess.message}`, excess.hint);

  const files = vetFiles(new Map(taken.map(([path, { real, mode }]) => [path, { content: fs.readFile(real), mode }])));
  const digest = createHash("sha256").update(name);
  for (const [path, { content }] of files) digest.update(`\0${path}\0${content.length}\0`).update(content);
  return { name: folderName(name), files, inputs: {}, origin: digest.digest("hex"), untouched: true };
}
