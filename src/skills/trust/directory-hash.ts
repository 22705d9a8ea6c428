import { sha256 } from "@noble/hashes/sha2.js";
import { bytesToHex } from "@noble/hashes/utils.js";
import type { FileSystem } from "../../files/file-system.js";
import { isReallyInside } from "../../files/paths.js";

/** The name of the file that records where a marketplace skill came from. */
export const PROVENANCE_FILE = ".agh-meta.json";

const encoder = new TextEncoder();

function compareBytes(a: Uint8Array, b: Uint8Array): number {
  const at = a.findIndex((byte, index) => byte !== b[index]);
  return at < 0 ? a.length - b.length : (a[at] ?? 0) - (b[at] ?? -1);
}

function entriesBelow(fs: FileSystem, root: string, prefix = ""): string[] {
  return fs.readFolder(`${root}/${prefix}`).flatMap(({ name, kind }) => {
    if (kind === "directory") return entriesBelow(fs, root, `${prefix}${name}/`);
    return name === PROVENANCE_FILE ? [] : [prefix + name];
  });
}

/**
 * AGH's hash of a folder's names, modes and contents. Throws for a special file, a broken link, or a link that points
 * outside the folder.
 */
export function hashDirectory(fs: FileSystem, dir: string): string {
  const hash = sha256.create();
  const entries = entriesBelow(fs, dir).map((name) => ({ name, bytes: encoder.encode(name) }));
  for (const { name } of entries.sort((a, b) => compareBytes(a.bytes, b.bytes))) {
    const path = `${dir}/${name}`;
    const stat = fs.linkStat(path);
    const mode = stat?.mode ? `0${stat.mode.toString(8)}` : "0";
    if (stat?.kind === "file") {
      hash
        .update(encoder.encode(`file:${name}\nmode:${mode}\n`))
        .update(fs.readFile(path))
        .update(new Uint8Array(1));
    } else if (stat?.kind !== "symlink") throw new Error(`${name} is not a regular file`);
    else if (!fs.stat(path)) throw new Error(`${name} is a broken link`);
    else if (!isReallyInside(fs, dir, path)) throw new Error(`${name} is a link out of the skill's folder`);
    else hash.update(encoder.encode(`symlink:${name}\nmode:${mode}\ntarget:${fs.readLink(path)}\n`));
  }
  return bytesToHex(hash.digest());
}
