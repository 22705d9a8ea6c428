import { type Files, foldersOf } from "../../../src/work/work.js";

/** One line of the file tree. */
export interface Row {
  path: string;
  /** A folder that holds only one folder is shown on one line with it. */
  label: string;
  depth: number;
  isFolder: boolean;
  parent: string | undefined;
}

/** What each folder holds, in order: folders, then its SKILL.md, then other files. The root is `""`. */
export function childrenByFolder(files: Files): Map<string, string[]> {
  const children = new Map<string, Set<string>>([["", new Set()]]);
  for (const path of files.keys()) {
    let parent = "";
    for (const entry of [...foldersOf(path), path]) {
      children.set(parent, (children.get(parent) ?? new Set<string>()).add(entry));
      parent = entry;
    }
  }
  const rank = (path: string) => (children.has(path) ? 0 : /(^|\/)skill\.md$/i.test(path) ? 1 : 2);
  const { compare } = new Intl.Collator("en", { numeric: true });
  return new Map(
    Array.from(children, ([folder, held]) => [folder, [...held].sort((a, b) => rank(a) - rank(b) || compare(a, b))]),
  );
}

/** The visible lines, given which folders are open. */
export function rowsOf(children: Map<string, string[]>, isOpen: (folder: string) => boolean): Row[] {
  const below = (parent: string, depth: number): Row[] =>
    (children.get(parent) ?? []).flatMap((first) => {
      let path = first;
      for (
        let held = children.get(path);
        held?.[0] && held.length === 1 && children.has(held[0]);
        held = children.get(path)
      ) {
        path = held[0];
      }
      const isFolder = children.has(path);
      const row = {
        path,
        label: path.slice(parent ? parent.length + 1 : 0),
        depth,
        isFolder,
        parent: parent || undefined,
      };
      return isFolder && isOpen(path) ? [row, ...below(path, depth + 1)] : [row];
    });
  return below("", 0);
}
