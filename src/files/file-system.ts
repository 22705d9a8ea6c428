/** The type of a filesystem entry. */
export type FileKind = "file" | "directory" | "symlink" | "other";

/** The metadata of a path. */
export interface FileStat {
  kind: FileKind;
  size: number;
  /** The nine permission bits. */
  mode: number;
  modifiedMs: number;
}

/** One name in a folder. A symlink is listed as a symlink. */
export interface FolderEntry {
  name: string;
  kind: FileKind;
}

/**
 * Where skills are read from. Paths are absolute and use `/`. A failure throws an error with a POSIX `code`.
 *
 * The port is synchronous because a WASI guest cannot wait for a promise. A remote store is copied into memory first.
 */
export interface FileSystem {
  readFile(path: string): Uint8Array;
  /**
   * An optional fast path for reading many small files. It reads at most `limit` bytes of a file that is known to be a
   * regular file. The next call may reuse the returned buffer.
   */
  peekFile?(path: string, limit: number): Uint8Array;
  readFolder(path: string): FolderEntry[];
  /** Follows symlinks. Returns `undefined` if the path does not exist, or is a broken or looping link. */
  stat(path: string): FileStat | undefined;
  /** Like `stat`, but does not follow a final symlink. */
  linkStat(path: string): FileStat | undefined;
  readLink(path: string): string;
  realPath(path: string): string;
  /** Creates or replaces a file in a folder that exists. A `mode` is set exactly, whatever the umask. */
  writeFile(path: string, content: Uint8Array | string, mode?: number): void;
  /** Sets the nine permission bits of a file or folder. A filesystem may leave this out. */
  setMode?(path: string, mode: number): void;
  /** Sets the modification time of a file or folder. A filesystem may leave this out. */
  setModified?(path: string, modifiedMs: number): void;
  /** Creates the folder and its parents. */
  makeFolder(path: string): void;
  makeLink(path: string, target: string): void;
  /** Atomic, and replaces a file at `to`. */
  rename(from: string, to: string): void;
  /** Removes a file, a link or a whole folder, if it exists. */
  remove(path: string): void;
}
