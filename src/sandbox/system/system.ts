import type { Entry } from "../files/entry.js";
import { FileError } from "../files/errors.js";
import { FileHandle, type HandleMode, StreamHandle } from "../files/handles.js";
import type { Run } from "../process.js";
import { type Bytes, decode, encode, isAscii } from "./bytes.js";
import type { Scheduler, Task } from "./scheduler.js";
import { type Descriptors, HandleStream, NullStream, type Stream } from "./streams.js";

/** What the processes of one script share. */
export interface System {
  run: Run;
  scheduler: Scheduler;
  /**
   * Runs a command to its end. `caller` is what an error message begins with: a program's name, or a function that
   * gives a shell's file and line. A shell also passes its `PATH`, which need not be exported.
   */
  launch(argv: readonly Bytes[], inherited: Inherited, caller: Bytes | (() => Bytes), path?: Bytes): Task<number>;
}

/** What a process gets from the one that starts it. */
export interface Inherited {
  system: System;
  env: ReadonlyMap<Bytes, Bytes>;
  cwd: Bytes;
  fds: Descriptors;
  /** The permission bits that new files do not get. */
  umask: number;
  /** How many programs stand above it. */
  depth: number;
}

type Place = Pick<Inherited, "system" | "cwd" | "fds" | "umask">;

/** A file name as the absolute path, in text, that the run's `FileView` takes. Dots and links are left to that. */
export function absolutePath({ system, cwd }: Place, name: Bytes): string {
  if (name === "") throw new FileError("ENOENT");
  if (name.length > 255 && /[^/]{256}/.test(name.slice(0, 4096))) throw new FileError("ENAMETOOLONG");
  const bytes = name.startsWith("/") ? name : `${cwd === "/" ? "" : cwd}/${name}`;
  const path = decode(bytes);
  if (isAscii(bytes) || encode(path) === bytes) return path;
  system.run.notes.lack("file names that are not UTF-8");
  throw new FileError("EINVAL");
}

const DESCRIPTOR_PATH = /^\/(?:dev\/std(in|out|err)|(?:dev|proc\/self)\/fd\/(\d+))$/;

/** The descriptor that a path such as `/dev/stdin` or `/dev/fd/63` names. */
function descriptorAt(path: string): number | undefined {
  const [, name, number] = DESCRIPTOR_PATH.exec(path) ?? [];
  return name ? ["in", "out", "err"].indexOf(name) : number ? Number(number) : undefined;
}

const block = (size = 0) => new Uint8Array(size);
const DISCARD = { write() {} };

/** Opens a file, a folder, a device or one of the process's descriptors. */
export function openStream(place: Place, name: Bytes, mode: HandleMode): Stream {
  const { files, meter } = place.system.run;
  let path = absolutePath(place, name);
  if (path === "/dev/null") return new NullStream();
  if (path.includes("dev/") || path.startsWith("/proc/")) {
    path = path.replace(/^(?:\/\.{0,2}(?=\/))+/, "");
    const descriptor = descriptorAt(path);
    if (descriptor !== undefined) return place.fds[descriptor] ?? fail("ENOENT");
    if (path === "/dev/null") return new NullStream();
    if (path === "/dev/zero") return new HandleStream(new StreamHandle({ read: block }, DISCARD), meter);
    if (/^\/dev\/u?random$/.test(path)) {
      const read = () => crypto.getRandomValues(block(4096));
      return new HandleStream(new StreamHandle({ read }, DISCARD), meter);
    }
  }
  return new HandleStream(
    new FileHandle(files.open(path, { ...mode, permissions: 0o666 & ~place.umask }), mode),
    meter,
  );
}

/** What is at a path. A pipe or a device has the kind `other`. */
export function statPath(place: Place, name: Bytes, follow = true): Entry {
  const { files } = place.system.run;
  const path = absolutePath(place, name);
  const descriptor = descriptorAt(path);
  if (descriptor === undefined) return files.stat(path, follow);
  return (place.fds[descriptor] ?? fail("ENOENT")).file?.entry ?? files.stat("/dev/null");
}

/** As `statPath`, with `undefined` for any failure. With `quiet`, finding nothing gives the run no warning. */
export function findPath(place: Place, name: Bytes, follow = true, quiet = false): Entry | undefined {
  try {
    const path = absolutePath(place, name);
    if (descriptorAt(path) !== undefined) return statPath(place, name, follow);
    return place.system.run.files.find(path, { follow, quiet });
  } catch (error) {
    if (error instanceof FileError) return undefined;
    throw error;
  }
}

function fail(code: FileError["code"]): never {
  throw new FileError(code);
}
