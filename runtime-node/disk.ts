import fs from "node:fs";
import { normalize } from "pathe";
import type { FileSystem } from "../src/files/file-system.js";
import { fromPosixApi } from "../src/files/posix-api.js";

/** The machine's own filesystem. */
export function createDiskFileSystem(): FileSystem {
  const realPath = (path: string) => fs.realpathSync.native(path);
  return {
    ...fromPosixApi(fs),
    realPath: process.platform === "win32" ? (path) => normalize(realPath(path)) : realPath,
  };
}
