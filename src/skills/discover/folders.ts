import { byName } from "../../base/compare.js";
import { messageOf } from "../../base/errors.js";
import type { FileSystem, FolderEntry } from "../../files/file-system.js";
import type { Search } from "./candidate.js";

/** The maximum number of folders that `survey` reads. It searches folders that the user did not configure. */
const MAX_SURVEYED = 2000;

/** Joins a folder and a name. It is called for every file of a load, and is faster than `join`, which normalizes. */
export function below(folder: string, name: string): string {
  return folder === "/" ? `/${name}` : `${folder}/${name}`;
}

/** Whether a folder of this name is never searched. */
export function isSkipped(name: string): boolean {
  return name === "node_modules" || (name.startsWith(".") && name !== ".agh" && name !== ".agents");
}

/** The entries of a folder, sorted by name. An unreadable folder is reported and treated as empty. */
export function entriesOf({ fs, diagnostics }: Search, folder: string): FolderEntry[] {
  try {
    return fs.readFolder(folder).sort(byName);
  } catch (error) {
    const message = `The folder cannot be read: ${messageOf(error)}.`;
    diagnostics.push({ severity: "error", code: "unreadable", message, path: folder, hint: "Check its permissions." });
    return [];
  }
}

/**
 * Walks the folders under `starts`, breadth first, without following links. `visit` returns a filter that selects the
 * subfolders to enter. Returns false if there were too many folders to visit them all.
 */
export function survey(
  fs: FileSystem,
  starts: readonly string[],
  visit: (folder: string, entries: FolderEntry[], depth: number) => (name: string) => boolean,
): boolean {
  const queue = starts.map((folder) => ({ folder, depth: 0 }));
  for (const [position, { folder, depth }] of queue.entries()) {
    if (position >= MAX_SURVEYED) return false;
    let entries: FolderEntry[];
    try {
      entries = fs.readFolder(folder).sort(byName);
    } catch {
      // The user did not configure this folder for skills, so an error here is not reported.
      continue;
    }
    const enters = visit(folder, entries, depth);
    for (const { name, kind } of entries) {
      if (kind === "directory" && enters(name)) queue.push({ folder: below(folder, name), depth: depth + 1 });
    }
  }
  return true;
}
