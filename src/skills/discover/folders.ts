import { byName } from "../../base/compare.js";
import { messageOf } from "../../base/errors.js";
import type { FileSystem, FolderEntry } from "../../files/file-system.js";
import type { Search } from "./candidate.js";

/** How many folders a search that no one asked for by name may read. */
const MAX_SURVEYED = 2000;

/** A path below a folder. It is on the hot path of loading, where `join` would normalize what is normal already. */
export function below(folder: string, name: string): string {
  return folder === "/" ? `/${name}` : `${folder}/${name}`;
}

/** Whether a folder of this name is never searched. */
export function isSkipped(name: string): boolean {
  return name === "node_modules" || (name.startsWith(".") && name !== ".agh" && name !== ".agents");
}

/** What a folder holds, sorted by name. One that cannot be read is reported, and holds nothing. */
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
 * Shows `visit` the folders below some, nearest first, without following links. It returns the names to go into.
 * Gives false where there were too many to see them all.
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
      // Nobody named this folder as a place for skills.
      continue;
    }
    const enters = visit(folder, entries, depth);
    for (const { name, kind } of entries) {
      if (kind === "directory" && enters(name)) queue.push({ folder: below(folder, name), depth: depth + 1 });
    }
  }
  return true;
}
