import { wasi } from "@bjorn3/browser_wasi_shim";
import { normalize } from "pathe";
import { toBytes, toText } from "../encoding.js";
import { FileError } from "../files/errors.js";
import { assertRoom, FileHandle, type Handle, openHandle } from "../files/handles.js";
import type { Process } from "../process.js";
import { Descriptor, FolderDescriptor, filestatOf, setTimes } from "./descriptors.js";

/** The state that the WASI calls of one process share. */
export interface CallContext {
  process: Process;
  descriptors: (Descriptor | undefined)[];
  /** Throws a `RangeError` for a range that is not in the guest's memory. */
  bytesAt(pointer: number, length: number): Uint8Array;
  view(): DataView;
  /** Files that only this process has. */
  devices?: ReadonlyMap<string, Handle>;
  /** Python tracks its own current folder, and its scripts expect Unix behaviour in cases in which WASI is stricter. */
  isPython?: boolean;
}

const MAX_PATH = 4096;

/** The calls that take a path. The shim's versions do not support links, and cannot refuse a write. */
export function pathCalls({ process, descriptors, bytesAt, view, devices, isPython }: CallContext) {
  const { files } = process.run;
  const textAt = (pointer: number, length: number) => {
    if (length >>> 0 > MAX_PATH) throw new FileError("ENAMETOOLONG");
    return toText(bytesAt(pointer, length));
  };
  const pathAt = (fd: number, pointer: number, length: number) => {
    const folder = descriptors[fd];
    if (!(folder instanceof FolderDescriptor)) throw new FileError(folder ? "ENOTDIR" : "EBADF");
    const path = textAt(pointer, length);
    if (path.startsWith("/")) throw new FileError("EPERM");
    if (path === "") throw new FileError("ENOENT");
    if (folder.path !== "/" && /^\.\.(\/|$)/.test(normalize(path))) throw new FileError("EPERM");
    if (folder.path !== "/") return `${folder.path}/${path}`;
    // WASI has no current folder, so C and Rust resolve a relative path against the root. A path whose first segment
    // does not exist in the root is therefore treated as relative.
    const [first = ""] = path.split("/", 1);
    const isRelative = !isPython && (first === "." || !files.find(`/${first}`, { follow: false, quiet: true }));
    return isRelative ? `${process.cwd}/${path}` : `/${path}`;
  };
  const follows = (flags: number) => (flags & 1) !== 0;

  return {
    path_open(fd: number, lookup: number, ...rest: [number, number, number, bigint, bigint, number, number]) {
      const [pointer, length, how, rights, , flags, result] = rest;
      const path = pathAt(fd, pointer, length);
      const has = (right: number) => (rights & BigInt(right)) !== 0n;
      const wantsFolder = (how & wasi.OFLAGS_DIRECTORY) !== 0;
      if (wantsFolder && how & wasi.OFLAGS_CREAT) throw new FileError("EINVAL");
      assertRoom(
        process,
        descriptors.flatMap((each) => each?.handle ?? []),
      );
      const handle =
        devices?.get(path) ??
        openHandle(process, path, {
          read: has(wasi.RIGHTS_FD_READ) || !has(wasi.RIGHTS_FD_WRITE),
          write: has(wasi.RIGHTS_FD_WRITE),
          append: (flags & wasi.FDFLAGS_APPEND) !== 0,
          create: (how & wasi.OFLAGS_CREAT) !== 0,
          exclusive: (how & wasi.OFLAGS_EXCL) !== 0,
          truncate: (how & wasi.OFLAGS_TRUNC) !== 0,
          follow: follows(lookup),
        });
      const isFolder = handle instanceof FileHandle && handle.entry.kind === "directory";
      if (wantsFolder && !isFolder) throw new FileError("ENOTDIR");
      const free = descriptors.indexOf(undefined, 3);
      const opened = free < 0 ? descriptors.length : free;
      view().setUint32(result, opened, true);
      descriptors[opened] = isFolder
        ? new FolderDescriptor(files, files.realPath(path))
        : new Descriptor(handle, flags);
    },
    path_filestat_get(fd: number, lookup: number, pointer: number, length: number, result: number) {
      filestatOf(files.stat(pathAt(fd, pointer, length), follows(lookup))).write_bytes(view(), result);
    },
    path_filestat_set_times(fd: number, lookup: number, ...rest: [number, number, bigint, bigint, number]) {
      const [pointer, length, ...times] = rest;
      return setTimes(files.stat(pathAt(fd, pointer, length), follows(lookup)), ...times);
    },
    path_create_directory: (...at: Parameters<typeof pathAt>) => files.makeFolder(pathAt(...at)),
    path_remove_directory: (...at: Parameters<typeof pathAt>) => files.remove(pathAt(...at), true),
    path_unlink_file: (...at: Parameters<typeof pathAt>) => files.remove(pathAt(...at), false),
    path_rename(fd: number, pointer: number, length: number, ...to: Parameters<typeof pathAt>) {
      files.rename(pathAt(fd, pointer, length), pathAt(...to));
    },
    path_link(fd: number, lookup: number, pointer: number, length: number, ...to: Parameters<typeof pathAt>) {
      if (follows(lookup)) throw new FileError("EINVAL");
      files.makeHardLink(pathAt(...to), pathAt(fd, pointer, length));
    },
    path_symlink(pointer: number, length: number, ...at: Parameters<typeof pathAt>) {
      const target = textAt(pointer, length);
      if (target.startsWith("/") && !isPython) throw new FileError("EPERM");
      files.makeLink(pathAt(...at), target);
    },
    path_readlink(fd: number, pointer: number, length: number, into: number, room: number, result: number) {
      const target = toBytes(files.readLink(pathAt(fd, pointer, length))).subarray(0, room >>> 0);
      bytesAt(into, target.length).set(target);
      view().setUint32(result, target.length, true);
    },
  };
}
