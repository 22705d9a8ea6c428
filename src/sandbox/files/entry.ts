import type { FileKind, FileStat, FileSystem } from "../../files/file-system.js";
import type { Meter } from "../meter.js";
import { Content } from "./content.js";
import { onHost } from "./errors.js";

/** The `FileSystem` methods that the sandbox uses. */
export interface HostFiles
  extends Pick<
    FileSystem,
    | "readFile"
    | "readFolder"
    | "stat"
    | "linkStat"
    | "readLink"
    | "writeFile"
    | "makeFolder"
    | "rename"
    | "remove"
    | "setMode"
    | "setModified"
  > {
  /** If threads share the files, an atomic append prevents one thread's log line from overwriting another's. */
  appendFile?(path: string, bytes: Uint8Array): void;
}

/** Appends to a file, and creates the file if it does not exist. */
export function appendTo(fs: HostFiles, path: string, bytes: Uint8Array): void {
  if (fs.appendFile) {
    fs.appendFile(path, bytes);
    return;
  }
  const content = new Content(fs.stat(path) && new Uint8Array(fs.readFile(path)));
  content.write(bytes);
  fs.writeFile(path, content.bytes);
}

/** A file, folder or link, as a guest sees it. */
export interface Entry {
  readonly kind: FileKind;
  readonly size: number;
  readonly inode: number;
  links: number;
  mode: number;
  modifiedMs: number;
  /** Returns a view of the content that is valid until the next change. The content of a link is its target. */
  read(): Uint8Array;
  /** Writes at the position `at`, or at the end if `at` is omitted. */
  write(bytes: Uint8Array, at?: number): void;
  resize(size: number): void;
}

/** The mode of a new entry of each kind. */
export const USUAL_MODES = { file: 0o644, directory: 0o755, symlink: 0o777, other: 0o666 };

/** An in-memory entry that is discarded when its run ends. */
export class ScratchEntry implements Entry {
  links = 1;
  mode: number;
  modifiedMs = 0;
  readonly children = new Map<string, ScratchEntry>();
  /** True for the folders that exist when the run starts. They cannot be moved or removed. */
  fixed = false;
  #content: Content | undefined;

  constructor(
    readonly kind: FileKind,
    readonly inode: number,
    private readonly meter: Meter,
  ) {
    this.mode = USUAL_MODES[kind];
    this.touch();
  }

  /** Sets the modification time to the run's present time. */
  touch(): void {
    this.modifiedMs = Date.now() + this.meter.skippedMs;
  }

  get size(): number {
    return this.#content?.size ?? 0;
  }

  read(): Uint8Array {
    return this.#content?.bytes ?? new Uint8Array();
  }

  write(bytes: Uint8Array, at = this.size): void {
    this.resize(Math.max(this.size, at + bytes.length));
    this.#content?.write(bytes, at);
  }

  resize(size: number): void {
    const growth = Math.max(0, size - this.size);
    this.meter.store(growth);
    this.#content ??= new Content();
    this.#content.resize(size);
    this.touch();
  }
}

/** The host's files, and the meter that counts the cost of using them. */
export interface HostContext {
  fs: HostFiles;
  meter: Meter;
}

/** An entry in the host's filesystem. Its content is read on first use, and every change is written to the host. */
export class HostEntry implements Entry {
  readonly kind: FileKind;
  size: number;
  links = 1;
  mode: number;
  modifiedMs: number;
  #content: Content | undefined;

  constructor(
    private readonly host: HostContext,
    private readonly path: string,
    stat: FileStat,
  ) {
    this.kind = stat.kind;
    this.size = stat.size;
    this.mode = stat.kind === "symlink" ? USUAL_MODES.symlink : stat.mode;
    this.modifiedMs = stat.modifiedMs;
  }

  /** `FileSystem` has no inode numbers, so this is a hash of the path. It is larger than any scratch entry's inode. */
  get inode(): number {
    let hash = 0x811c9dc5;
    for (let at = 0; at < this.path.length; at++) hash = Math.imul(hash ^ this.path.charCodeAt(at), 0x01000193);
    return 2 ** 32 + (hash >>> 0);
  }

  #load(): Content {
    if (this.#content) return this.#content;
    const { fs, meter } = this.host;
    if (this.size > meter.limits.memoryBytes) meter.overflow("memory");
    meter.spendOnCall(this.size);
    const bytes = onHost(this.path, () => fs.readFile(this.path));
    this.size = bytes.length;
    this.#content = new Content(bytes);
    return this.#content;
  }

  #change(edit: (content: Content) => void, size: number): void {
    const { fs, meter } = this.host;
    meter.store(Math.max(0, size - this.size));
    meter.spendOnCall(size);
    // Copy the content first, because a host's readFile may return the same buffer that it stores.
    const content = new Content(size === 0 ? undefined : new Uint8Array(this.read()));
    edit(content);
    onHost(this.path, () => fs.writeFile(this.path, content.bytes));
    this.#content = content;
    this.size = size;
  }

  read(): Uint8Array {
    return this.#load().bytes;
  }

  write(bytes: Uint8Array, at = this.size): void {
    const { fs, meter } = this.host;
    if (at !== this.size) {
      this.#change((content) => content.write(bytes, at), Math.max(this.size, at + bytes.length));
      return;
    }
    meter.store(bytes.length);
    meter.spendOnCall(this.size + bytes.length);
    onHost(this.path, () => appendTo(fs, this.path, bytes));
    this.#content = undefined;
    this.size += bytes.length;
  }

  resize(size: number): void {
    this.#change((content) => content.resize(size), size);
  }
}
