import { resolve } from "pathe";
import type { FileSystem } from "./file-system.js";

/** Whether `path` is `folder` or is inside it. Both must be absolute and normalized. Links are not followed. */
export function isInside(folder: string, path: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

/** Like `isInside`, after resolving the symlinks in both paths. Both must exist. */
export function isReallyInside(fs: FileSystem, folder: string, path: string): boolean {
  return isInside(fs.realPath(folder), fs.realPath(path));
}

/** Whether a path is a regular file. It is false if the path cannot be accessed. */
export function isFile(fs: FileSystem, path: string): boolean {
  return kindAt(fs, path) === "file";
}

/** Whether a path is a folder. */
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

/** Makes a user's path absolute. It is resolved against `folder`, or against the home folder if it starts with `~`. */
export function resolveTyped(folder: string, path: string, home: string | undefined): string {
  return resolve(folder, home ? path.replace(/^~(?=\/|$)/, () => home) : path);
}
