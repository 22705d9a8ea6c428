import { dirname, join } from "pathe";
import type { FileStat, FileSystem } from "../../files/file-system.js";
import { isInside } from "../../files/paths.js";

/** The new state of a path: a file's content, a link, a folder, or nothing. */
export type Change = [path: string, now?: { content: Uint8Array; stat?: FileStat } | { link: string } | "folder"];

const FOLDER = "folder";
/** A file newer than this could change again without a new timestamp, so its size and time cannot detect a change. */
const SETTLED_MS = 20;

/**
 * Tracks one worker's copy of the host's files. A Web Worker cannot request a file synchronously unless the page is
 * cross-origin isolated. So the worker keeps a copy, and each run sends it only the changes.
 */
export class Mirror {
  /** For each path that the worker has, a fingerprint that changes when the content changes. */
  #sent = new Map<string, string>();
  /** Folders that the worker has written to. The state of its copy of them is unknown. */
  #spoiled = new Set<string>();

  constructor(private readonly fs: FileSystem) {}

  #survey(roots: readonly string[]): Map<string, string> {
    const { fs } = this;
    const marks = new Map<string, string>();
    const folders = new Set(roots.filter((root) => fs.stat(root)?.kind === "directory"));
    const mounted = [...folders];
    for (const folder of folders) {
      for (const { name, kind } of fs.readFolder(folder)) {
        const path = join(folder, name);
        const stat = kind === "file" ? fs.stat(path) : undefined;
        if (kind === "directory") folders.add(path);
        else if (kind === "symlink") marks.set(path, `link ${fs.readLink(path)}`);
        else if (stat)
          marks.set(
            path,
            Date.now() - stat.modifiedMs < SETTLED_MS ? "" : `${stat.size} ${stat.mode} ${stat.modifiedMs}`,
          );
      }
    }
    for (let path of mounted) for (; path !== dirname(path); path = dirname(path)) folders.add(path);
    for (const folder of folders) marks.set(folder, FOLDER);
    return marks;
  }

  /** Returns the changes that update the worker's copy of these folders, in the order in which to apply them. */
  changes(roots: readonly string[]): Change[] {
    const marks = this.#survey(roots);
    const spoiled = [...this.#spoiled];
    const changes: Change[] = spoiled.map((folder) => [folder]);
    this.#spoiled.clear();
    for (const path of this.#sent.keys()) {
      const isGone = !marks.has(path) && roots.some((root) => isInside(root, path));
      if (isGone) changes.push([path]);
      if (isGone || spoiled.some((folder) => isInside(folder, path))) this.#sent.delete(path);
    }
    for (const [path, mark] of marks) {
      if (mark && this.#sent.get(path) === mark) continue;
      this.#sent.set(path, mark);
      if (mark === FOLDER) changes.push([path, FOLDER]);
      else
        changes.push([
          path,
          mark.startsWith("link ")
            ? { link: mark.slice(5) }
            : { content: new Uint8Array(this.fs.readFile(path)), stat: this.fs.stat(path) },
        ]);
    }
    return changes.sort(([a], [b]) => a.length - b.length);
  }

  /** Records that the worker has changed its copy of these folders. */
  spoil(folders: readonly string[]): void {
    for (const folder of folders) this.#spoiled.add(folder);
  }
}

/** Runs in the worker, and updates its copy of the files. */
export function applyChanges(fs: FileSystem, changes: readonly Change[]): void {
  for (const [path, now] of changes) {
    if (now === FOLDER && fs.linkStat(path)?.kind === "directory") continue;
    fs.remove(path);
    if (now === FOLDER) fs.makeFolder(path);
    else if (now && "link" in now) fs.makeLink(path, now.link);
    else if (now) {
      // The owner keeps the right to write, or the worker's copy could not be changed again.
      fs.writeFile(path, now.content, now.stat && now.stat.mode | 0o600);
      if (now.stat) fs.setModified?.(path, now.stat.modifiedMs);
    }
  }
}
