import fs from "node:fs";
import { normalize } from "pathe";
import type { FileSystem } from "../src/files/file-system.js";
import { fromPosixApi } from "../src/files/posix-api.js";

let scratch = new Uint8Array();

function peekFile(path: string, limit: number): Uint8Array {
  if (scratch.length < limit) scratch = new Uint8Array(limit);
  const file = fs.openSync(path, "r");
  try {
    let [filled, read] = [0, 0];
    do {
      read = fs.readSync(file, scratch, filled, limit - filled, null);
      filled += read;
    } while (read > 0 && filled < limit);
    return scratch.subarray(0, filled);
  } finally {
    fs.closeSync(file);
  }
}

/** The machine's own filesystem. */
export function createDiskFileSystem(): FileSystem {
  const realPath = (path: string) => fs.realpathSync.native(path);
  return {
    ...fromPosixApi(fs),
    peekFile,
    realPath: process.platform === "win32" ? (path) => normalize(realPath(path)) : realPath,
  };
}
