import { dirname } from "pathe";
import type { FileStat, FileSystem, FolderEntry } from "../src/files/file-system.js";
import { passThrough } from "../src/files/pass-through.js";
import { PROVENANCE_FILE } from "../src/skills/trust/directory-hash.js";

/**
 * In a folder listing, only these files can change what loads. Any other file that matters was accessed by name, and so
 * has its own probe.
 */
const LOADABLE = /\.(md|json|toml)$/i;

// A folder's modification time changes whenever a file is written in it, so only its existence is compared.
const ofStat = (stat: FileStat | undefined) =>
  stat?.kind === "directory" ? "directory" : `${stat?.kind} ${stat?.size} ${stat?.mode} ${stat?.modifiedMs}`;

function ofListing(entries: readonly FolderEntry[]): string {
  // Every file of an installed skill is part of its hash.
  const isHashed = entries.some(({ name }) => name === PROVENANCE_FILE);
  const relevant = entries.filter(({ name, kind }) => isHashed || kind !== "file" || LOADABLE.test(name));
  return relevant
    .map(({ name }) => name)
    .sort()
    .join("/");
}

interface Probe {
  seen: string;
  look(): string;
}

/** Records every path that one load accessed, including missing ones, and the state that each had. */
export class Footprint {
  readonly #byFolder = new Map<string, Map<string, Probe>>();

  /** The folders in which a change may matter. */
  get folders(): string[] {
    return [...this.#byFolder.keys()];
  }

  /** Wraps a filesystem so that each access is recorded in the footprint that `current` returns, if it returns one. */
  static recording(fs: FileSystem, current: () => Footprint | undefined): FileSystem {
    const recorded =
      <T>(name: string, call: (path: string) => T, stamp: (result: T) => string, folderOf: (path: string) => string) =>
      (path: string): T => {
        const footprint = current();
        if (!footprint) return call(path);
        const look = () => {
          try {
            return stamp(call(path));
          } catch {
            return "unreadable";
          }
        };
        let seen = "unreadable";
        try {
          const result = call(path);
          seen = stamp(result);
          return result;
        } finally {
          footprint.#note(folderOf(path), `${name} ${path}`, { seen, look });
        }
      };
    return {
      readFolder: recorded("list", (path) => fs.readFolder(path), ofListing, String),
      stat: recorded("stat", (path) => fs.stat(path), ofStat, dirname),
      linkStat: recorded("link", (path) => fs.linkStat(path), ofStat, dirname),
      realPath: recorded("real", (path) => fs.realPath(path), String, dirname),
      readFile: (path) => fs.readFile(path),
      ...passThrough(fs),
    };
  }

  /** Checks the recorded paths in these folders again, and returns whether any has changed since the last check. */
  refresh(folders: Iterable<string>): boolean {
    let changed = false;
    for (const folder of folders) {
      for (const probe of this.#byFolder.get(folder)?.values() ?? []) {
        const now = probe.look();
        changed ||= now !== probe.seen;
        probe.seen = now;
      }
    }
    return changed;
  }

  #note(folder: string, key: string, probe: Probe): void {
    const probes = this.#byFolder.get(folder) ?? new Map<string, Probe>();
    if (!probes.has(key)) this.#byFolder.set(folder, probes.set(key, probe));
  }
}
