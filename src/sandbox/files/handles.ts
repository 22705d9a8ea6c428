import { normalize } from "pathe";
import type { Input, Output, Process } from "../process.js";
import { type Entry, HostEntry } from "./entry.js";
import { FileError } from "./errors.js";
import type { OpenMode } from "./view.js";

/** An open stream or device. */
export class StreamHandle {
  constructor(
    readonly input?: Pick<Input, "read">,
    readonly output?: Output,
  ) {}

  read(size: number): Uint8Array {
    if (!this.input) throw new FileError("EBADF");
    return this.input.read(size);
  }

  write(bytes: Uint8Array): void {
    if (!this.output) throw new FileError("EBADF");
    this.output.write(bytes);
  }
}

/** How a file is opened, and what may then be done with it. */
export interface HandleMode extends OpenMode {
  read?: boolean;
  append?: boolean;
}

/** An open file or folder. */
export class FileHandle {
  position = 0;

  constructor(
    readonly entry: Entry,
    readonly mode: HandleMode,
  ) {}

  /** Reads from `at`. Without `at`, reads from the current position and advances it. */
  read(size: number, at?: number): Uint8Array {
    if (this.entry.kind === "directory") throw new FileError("EISDIR");
    if (!this.mode.read) throw new FileError("EBADF");
    const start = at ?? this.position;
    const bytes = this.entry.read().subarray(start, start + size);
    if (at === undefined) this.position += bytes.length;
    return bytes;
  }

  /** Writes at `at`. Without `at`, writes at the current position and advances it. */
  write(bytes: Uint8Array, at?: number): void {
    if (!this.mode.write) throw new FileError("EBADF");
    if (at !== undefined && !(Number.isInteger(at) && at >= 0)) throw new FileError("EINVAL");
    if (at === undefined && this.mode.append) this.position = this.entry.size;
    this.entry.write(bytes, at ?? this.position);
    if (at === undefined) this.position += bytes.length;
  }

  resize(size: number): void {
    if (!this.mode.write || !(Number.isInteger(size) && size >= 0)) throw new FileError("EINVAL");
    this.entry.resize(size);
  }
}

/** Anything that a file descriptor can refer to. */
export type Handle = StreamHandle | FileHandle;

const DISCARD: Output = { write() {} };
const MAX_DEVICE_READ = 65_536;
const MAX_OPEN_FILES = 256;
const zeros = (size: number) => new Uint8Array(Math.min(size, MAX_DEVICE_READ));

/** A process's standard input, output and error. */
export function standardHandles({ stdin, stdout, stderr }: Process): [Handle, Handle, Handle] {
  return [new StreamHandle(stdin), new StreamHandle(undefined, stdout), new StreamHandle(undefined, stderr)];
}

function deviceAt(process: Process, path: string): Handle | undefined {
  const name = /^\/dev\/(?:fd\/)?(\w+)$/.exec(path.includes("dev") ? normalize(path) : "")?.[1];
  if (!name) return undefined;
  if (name === "null") return new StreamHandle({ read: () => zeros(0) }, DISCARD);
  if (name === "zero") return new StreamHandle({ read: zeros }, DISCARD);
  if (/^u?random$/.test(name)) return new StreamHandle({ read: (size = 0) => crypto.getRandomValues(zeros(size)) });
  return standardHandles(process)[["stdin", "stdout", "stderr", "0", "1", "2"].indexOf(name) % 3];
}

/** Opens a file, a folder or a device. */
export function openHandle(process: Process, path: string, mode: HandleMode): Handle {
  return deviceAt(process, path) ?? new FileHandle(process.run.files.open(path, mode), mode);
}

/** Throws if a process cannot open another file: it has too many open, or its open host files use too much memory. */
export function assertRoom({ run }: Process, open: readonly Handle[]): void {
  if (open.length >= MAX_OPEN_FILES) throw new FileError("EMFILE");
  const held = (handle: Handle) =>
    handle instanceof FileHandle && handle.entry instanceof HostEntry && handle.mode.read ? handle.entry.size : 0;
  if (open.reduce((sum, handle) => sum + held(handle), 0) > run.meter.limits.memoryBytes) run.meter.overflow("memory");
}
