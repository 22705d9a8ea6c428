import { basename, dirname } from "pathe";
import { isFile, isFolder } from "../../files/paths.js";
import type { Candidate, Origin, Search } from "./candidate.js";
import { below, entriesOf, isSkipped } from "./folders.js";
import { addCandidates } from "./walk.js";

/** Finds Claude Code's one-file skills, in a `commands` folder or as one file. `a/b.md` is named `a:b`. */
export function walkCommands(search: Search, root: string, origin: Origin): void {
  const { fs, settings, diagnostics } = search;
  const found: Candidate[] = [];
  const add = (path: string, prefix: string) => {
    const name = prefix + basename(path).slice(0, -3);
    found.push({
      ...origin,
      form: "command",
      name,
      path,
      realPath: fs.realPath(path),
      dir: dirname(path),
      isLink: true,
    });
  };
  const seen = new Set<string>();
  const visit = (folder: string, prefix: string, depth: number) => {
    if (seen.has(fs.realPath(folder))) return;
    seen.add(fs.realPath(folder));
    if (depth > settings.max_depth) {
      const message = `This folder is more than ${settings.max_depth} levels deep, and was not read.`;
      diagnostics.push({
        severity: "warning",
        code: "scan-limit",
        message,
        path: folder,
        hint: "Raise skills.max_depth.",
      });
      return;
    }
    for (const { name } of entriesOf(search, folder).filter((entry) => !isSkipped(entry.name))) {
      const path = below(folder, name);
      if (/\.md$/i.test(name) && isFile(fs, path)) {
        if (name.toLowerCase() !== "readme.md") add(path, prefix);
      } else if (isFolder(fs, path)) visit(path, `${prefix}${name}:`, depth + 1);
    }
  };
  if (isFolder(fs, root)) visit(root, "", 0);
  else if (/\.md$/i.test(root) && isFile(fs, root)) add(root, "");
  addCandidates(search, root, found);
}
