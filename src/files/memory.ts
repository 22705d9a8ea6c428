import { Volume } from "memfs";
import { resolve } from "pathe";
import type { FileSystem } from "./file-system.js";
import { fromPosixApi, type PosixApi } from "./posix-api.js";
import { type FileTree, writeTree } from "./tree.js";

/** Creates an in-memory filesystem that contains `files`. Relative names are resolved against `/`. */
export function createMemoryFileSystem(files: FileTree = {}): FileSystem {
  // memfs declares every overload's result as one union, which no narrower signature accepts.
  const fs = fromPosixApi(new Volume() as unknown as PosixApi);
  const { setMode } = fs;
  // Unlike a disk, memfs counts a change of mode as a modification.
  fs.setMode = (path, mode) => {
    const before = fs.stat(path);
    setMode?.(path, mode);
    if (before) fs.setModified?.(path, before.modifiedMs);
  };
  writeTree(fs, resolve("/"), files);
  return fs;
}
