import { basename, dirname, join } from "pathe";
import type { FileSystem } from "./file-system.js";

/** Replaces a file so that a reader never sees partial content. A symlink to it is kept, and by default its mode. */
export function writeAtomically(fs: FileSystem, path: string, content: Uint8Array | string, mode?: number): void {
  const old = fs.stat(path);
  const target = old ? fs.realPath(path) : path;
  const draft = join(dirname(target), `.${basename(target)}.${Math.random().toString(36).slice(2)}.tmp`);
  fs.makeFolder(dirname(target));
  try {
    fs.writeFile(draft, content, mode ?? old?.mode);
    fs.rename(draft, target);
  } catch (error) {
    fs.remove(draft);
    throw error;
  }
}
