import { dirname, join } from "pathe";
import type { FileSystem } from "./file-system.js";

/** A file's content, with its permission bits if they matter, or a symlink. */
export type TreeEntry = string | Uint8Array | { content: string | Uint8Array; mode: number } | { link: string };

/** Files by path. */
export type FileTree = Record<string, TreeEntry>;

/** Writes files under `root`, and creates folders as needed. A string that starts with `#!` is made executable. */
export function writeTree(fs: FileSystem, root: string, files: FileTree): void {
  for (const [name, entry] of Object.entries(files)) {
    const path = join(root, name);
    fs.makeFolder(dirname(path));
    if (typeof entry === "string") fs.writeFile(path, entry, entry.startsWith("#!") ? 0o755 : 0o644);
    else if (ArrayBuffer.isView(entry)) fs.writeFile(path, entry, 0o644);
    else if ("link" in entry) fs.makeLink(path, entry.link);
    else fs.writeFile(path, entry.content, entry.mode);
  }
}
