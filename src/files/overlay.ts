import { dirname } from "pathe";
import type { FileStat, FileSystem, FolderEntry } from "./file-system.js";
import { passThrough } from "./pass-through.js";

/**
 * A view of a filesystem for one load. The files in `replaced` have that content, and exist with their folders even
 * if the filesystem lacks them. `onRead` is called with the content of each file that is read whole.
 */
export function overlay(
  fs: FileSystem,
  replaced: ReadonlyMap<string, Uint8Array>,
  onRead: (path: string, bytes: Uint8Array) => void,
): FileSystem {
  const added = new Map<string, Map<string, FolderEntry>>();
  for (const file of replaced.keys()) {
    for (let path = file; path !== dirname(path) && (path === file || !fs.stat(path)); path = dirname(path)) {
      const name = path.slice(path.lastIndexOf("/") + 1);
      const entries = added.get(dirname(path)) ?? new Map<string, FolderEntry>();
      added.set(dirname(path), entries.set(name, { name, kind: path === file ? "file" : "directory" }));
    }
  }
  const statWith =
    (real: FileSystem["stat"]) =>
    (path: string): FileStat | undefined => {
      const size = replaced.get(path)?.length;
      if (size !== undefined) return { kind: "file", size, mode: 0o644, modifiedMs: 0 };
      return real(path) ?? (added.has(path) ? { kind: "directory", size: 0, mode: 0o755, modifiedMs: 0 } : undefined);
    };
  const realPath = (path: string): string =>
    (replaced.has(path) || added.has(path)) && !fs.stat(path)
      ? realPath(dirname(path)).replace(/\/$/, "") + path.slice(path.lastIndexOf("/"))
      : fs.realPath(path);
  const peekFile = fs.peekFile?.bind(fs);
  return {
    readFile(path) {
      const bytes = replaced.get(path) ?? fs.readFile(path);
      onRead(path, bytes);
      return bytes;
    },
    peekFile: peekFile && ((path, limit) => replaced.get(path) ?? peekFile(path, limit)),
    readFolder(path) {
      const entries = added.get(path);
      if (!entries) return fs.readFolder(path);
      return [
        ...(fs.stat(path) ? fs.readFolder(path) : []).filter(({ name }) => !entries.has(name)),
        ...entries.values(),
      ];
    },
    stat: statWith((path) => fs.stat(path)),
    linkStat: statWith((path) => fs.linkStat(path)),
    realPath,
    ...passThrough(fs),
  };
}
