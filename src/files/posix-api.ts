import type { FileKind, FileStat, FileSystem } from "./file-system.js";

interface Typed {
  isFile(): boolean;
  isDirectory(): boolean;
  isSymbolicLink(): boolean;
}

interface Stats extends Typed {
  size: number;
  mode: number;
  mtimeMs: number;
}

/** The synchronous calls that `node:fs` and memfs share. */
export interface PosixApi {
  readFileSync(path: string): Uint8Array;
  readdirSync(path: string, options: { withFileTypes: true }): (Typed & { name: string })[];
  statSync(path: string, options: { throwIfNoEntry: false }): Stats | undefined;
  lstatSync(path: string, options: { throwIfNoEntry: false }): Stats | undefined;
  readlinkSync(path: string): string;
  realpathSync(path: string): string;
  writeFileSync(path: string, content: Uint8Array | string, options: { mode?: number }): void;
  chmodSync(path: string, mode: number): void;
  utimesSync(path: string, accessed: Date, modified: Date): void;
  mkdirSync(path: string, options: { recursive: true }): unknown;
  symlinkSync(target: string, path: string): void;
  renameSync(from: string, to: string): void;
  unlinkSync(path: string): void;
  rmSync(path: string, options: { recursive: true; force: true }): void;
}

const NOT_FOUND_CODES = new Set(["ENOENT", "ENOTDIR", "ELOOP", "ENAMETOOLONG", "ERR_INVALID_ARG_VALUE"]);

function kindOf(entry: Typed): FileKind {
  if (entry.isSymbolicLink()) return "symlink";
  if (entry.isDirectory()) return "directory";
  return entry.isFile() ? "file" : "other";
}

function describe(look: () => Stats | undefined): FileStat | undefined {
  try {
    const found = look();
    return found && { kind: kindOf(found), size: found.size, mode: found.mode & 0o777, modifiedMs: found.mtimeMs };
  } catch (error) {
    if (NOT_FOUND_CODES.has((error as { code?: string }).code ?? "")) return undefined;
    throw error;
  }
}

/** Creates a `FileSystem` from an API like that of `node:fs`. */
export function fromPosixApi(api: PosixApi): FileSystem {
  const linkStat = (path: string) => describe(() => api.lstatSync(path, { throwIfNoEntry: false }));
  return {
    readFile: (path) => api.readFileSync(path),
    readFolder: (path) =>
      api.readdirSync(path, { withFileTypes: true }).map((entry) => ({ name: entry.name, kind: kindOf(entry) })),
    stat: (path) => describe(() => api.statSync(path, { throwIfNoEntry: false })),
    linkStat,
    readLink: (path) => api.readlinkSync(path),
    realPath: (path) => api.realpathSync(path),
    writeFile(path, content, mode) {
      api.writeFileSync(path, content, mode === undefined ? {} : { mode });
      if (mode !== undefined) api.chmodSync(path, mode);
    },
    setMode: (path, mode) => api.chmodSync(path, mode & 0o777),
    setModified: (path, modifiedMs) => api.utimesSync(path, new Date(modifiedMs), new Date(modifiedMs)),
    makeFolder: (path) => void api.mkdirSync(path, { recursive: true }),
    makeLink: (path, target) => api.symlinkSync(target, path),
    rename: (from, to) => api.renameSync(from, to),
    remove(path) {
      const kind = linkStat(path)?.kind;
      if (kind === "directory") api.rmSync(path, { recursive: true, force: true });
      else if (kind) api.unlinkSync(path);
    },
  };
}
