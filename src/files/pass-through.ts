import type { FileSystem } from "./file-system.js";

type Unchanged = Pick<FileSystem, "readLink" | "writeFile" | "makeFolder" | "makeLink" | "rename" | "remove">;

/** The calls that a view for loading passes on to its filesystem unchanged. */
export function passThrough(fs: FileSystem): Unchanged {
  return {
    readLink: (path) => fs.readLink(path),
    writeFile: (path, content, mode) => fs.writeFile(path, content, mode),
    makeFolder: (path) => fs.makeFolder(path),
    makeLink: (path, target) => fs.makeLink(path, target),
    rename: (from, to) => fs.rename(from, to),
    remove: (path) => fs.remove(path),
  };
}
