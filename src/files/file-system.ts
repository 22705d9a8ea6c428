/** What a path is. */
export type FileKind = "file" | "directory" | "symlink" | "other";

/** The facts about one path. */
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
   * At most `limit` bytes of a file that is known to be a regular one, in a buffer that the next call may reuse. It is
   * a short cut for reading many small files, which a filesystem may leave out.
   */
  peekFile?(path: string, limit: number): Uint8Array;
  readFolder(path: string): FolderEntry[];
  /** Follows symlinks. Gives `undefined` where nothing is, a dangling or looping link included. */
  stat(path: string): FileStat | undefined;
  /** As `stat`, but of the link itself. */
  linkStat(path: string): FileStat | undefined;
  readLink(path: string): string;
  realPath(path: string): string;
  /** Creates or replaces a file in a folder that exists. A `mode` is set exactly, whatever the umask. */
  writeFile(path: string, content: Uint8Array | string, mode?: number): void;
  /** Creates the folder and its parents. */
  makeFolder(path: string): void;
  makeLink(path: string, target: string): void;
  /** Atomic, and replaces a file at `to`. */
  rename(from: string, to: string): void;
  /** Removes a file, a link or a whole folder, if it is there. */
  remove(path: string): void;
}
