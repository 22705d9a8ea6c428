import { createHash } from "node:crypto";
import { basename, join, relative } from "pathe";
import { byCodeUnit } from "../../src/base/compare.js";
import type { FileStat, FileSystem } from "../../src/files/file-system.js";
import { isFolder, isInside } from "../../src/files/paths.js";
import { readText } from "../../src/files/text.js";
import { badInput } from "../../src/work/bad-input.js";
import { isConfig, isLeftOut, placeOf, skillFiles } from "../../src/work/file-selection.js";
import { folderName, limitError, validateFiles, type Work } from "../../src/work/work.js";

const MAX_WALKED = 200_000;

/** Lists every file below `root`. A link is followed only if its target could be served directly. */
function filesBelow(fs: FileSystem, root: string): Map<string, FileStat & { real: string }> {
  const found = new Map<string, FileStat & { real: string }>();
  let walked = 0;
  const walk = (folder: string, prefix: string, above: readonly string[]) => {
    for (const { name, kind } of fs.readFolder(folder)) {
      if (++walked > MAX_WALKED) throw badInput(`${root} has too many files to scan.`, "Choose one of its subfolders.");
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

/** Reads a folder's skills, plugins and config as work for the page. `origin` changes if any of those files changes. */
export function readFolder(fs: FileSystem, dir: string): Work {
  if (!isFolder(fs, dir)) throw badInput(`There is no folder ${dir}.`, "Check the path.");
  const { name, prefix } = placeOf(basename(dir));
  const found = new Map(Array.from(filesBelow(fs, fs.realPath(dir)), ([path, file]) => [prefix + path, file]));
  const configs = [...found].filter(([path]) => isConfig(path)).map(([, { real }]) => readText(fs, real).value);
  const selected = new Set(skillFiles([...found.keys()], configs.join("\n")));
  const taken = [...found].filter(([path]) => selected.has(path)).sort(([a], [b]) => byCodeUnit(a, b));
  if (taken.length === 0)
    throw badInput(`${dir} holds no skill, plugin or config file.`, "Choose a folder that has one.");
  const tooLarge = limitError(taken.map(([, { size }]) => size));
  if (tooLarge) throw badInput(`${dir} is too large for the playground. ${tooLarge.message}`, tooLarge.hint);

  const files = validateFiles(
    new Map(taken.map(([path, { real, mode }]) => [path, { content: fs.readFile(real), mode }])),
  );
  const digest = createHash("sha256").update(name);
  for (const [path, { content }] of files) digest.update(`\0${path}\0${content.length}\0`).update(content);
  return { name: folderName(name), files, inputs: {}, origin: digest.digest("hex"), untouched: true };
}
