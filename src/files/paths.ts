import { resolve } from "pathe";
import type { FileSystem } from "./file-system.js";

/** Whether `path` is `folder` or lies below it. Both are absolute and normalized; links are not followed. */
export function isInside(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

/** As `isInside`, once every link in both is followed. Both must exist. */
export function isReallyInside(fs: FileSystem, folder: string, path: string): boolean {
  return isInside(fs.realPath(folder), fs.realPath(path));
}

/** Whether a regular file is there. A path that may not be looked at holds none. */
export function isFile(fs: FileSystem, path: string): boolean {
  return kindAt(fs, path) === "file";
}

/** Whether a folder is there. */
export function isFolder(fs: FileSystem, path: string): boolean {
  return kindAt(fs, path) === "directory";
}

function kindAt(fs: FileSystem, path: string): string | undefined {
  try {
    return fs.stat(path)?.kind;
  } catch {
    return undefined;
  }
}

/** A path that a user typed, made absolute: from `folder`, or from the home folder where it opens with `~`. */
export function resolveTyped(folder: string, path: string, home: string | undefined): string {
  return resolve(folder, home ? path.replace(/^~(?=\/|$)/, () => home) : path);
}
