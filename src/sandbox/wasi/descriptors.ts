import { Fd, wasi } from "@bjorn3/browser_wasi_shim";
import { dirname } from "pathe";
import type { FileKind, FolderEntry } from "../../files/file-system.js";
import type { Entry } from "../files/entry.js";
import { FileError } from "../files/errors.js";
import { FileHandle, type Handle } from "../files/handles.js";
import type { FileView } from "../files/view.js";

const FILE_TYPES: Record<FileKind, number> = {
  file: wasi.FILETYPE_REGULAR_FILE,
  directory: wasi.FILETYPE_DIRECTORY,
  symlink: wasi.FILETYPE_SYMBOLIC_LINK,
  other: wasi.FILETYPE_UNKNOWN,
};

const ALL_RIGHTS = (1 << 30) - 1;
const SEEK_RIGHTS = wasi.RIGHTS_FD_SEEK | wasi.RIGHTS_FD_TELL;
const CONTENT_RIGHTS = wasi.RIGHTS_FD_READ | wasi.RIGHTS_FD_WRITE | wasi.RIGHTS_FD_FILESTAT_SET_SIZE | SEEK_RIGHTS;

const nanoseconds = (ms = 0) => BigInt(Math.floor(ms)) * 1_000_000n;

/** The times that a guest has set, to the nanosecond. */
const exactTimes = new WeakMap<Entry, { atim: bigint; mtim: bigint }>();

/** The shim's `Filestat` writes the three timestamps at the wrong offsets, and one of them overwrites the size. */
class Filestat extends wasi.Filestat {
  override write_bytes(view: DataView, pointer: number): void {
    const { dev, ino, filetype, nlink, size, atim, mtim, ctim } = this;
    for (const [index, field] of [dev, ino, BigInt(filetype), nlink, size, atim, mtim, ctim].entries()) {
      view.setBigUint64(pointer + index * 8, field, true);
    }
  }
}

/** Returns the file status of an entry, or of a stream if `entry` is `undefined`. */
export function filestatOf(entry: Entry | undefined): wasi.Filestat {
  const stat = new Filestat(BigInt(entry?.inode ?? 0), FILE_TYPES[entry?.kind ?? "other"], BigInt(entry?.size ?? 0));
  stat.nlink = BigInt(entry?.links ?? 1);
  stat.atim = stat.mtim = stat.ctim = nanoseconds(entry?.modifiedMs);
  // WASI has no field for the mode. Python reads it from the nanoseconds of the change time.
  stat.ctim += BigInt(entry?.mode ?? 0);
  const exact = entry && exactTimes.get(entry);
  if (exact && Number(exact.mtim) / 1e6 === entry.modifiedMs) Object.assign(stat, exact);
  return stat;
}

/** Sets the timestamps that a run sees. The timestamps of the files on the host do not change. */
export function setTimes(entry: Entry | undefined, accessed: bigint, modified: bigint, flags: number): number {
  if ((flags & 3) === 3 || (flags & 12) === 12) return wasi.ERRNO_INVAL;
  if (!entry) return wasi.ERRNO_SUCCESS;
  let { atim, mtim } = filestatOf(entry);
  if (flags & 3) atim = flags & wasi.FSTFLAGS_ATIM ? accessed : nanoseconds(Date.now());
  if (flags & 12) mtim = flags & wasi.FSTFLAGS_MTIM ? modified : nanoseconds(Date.now());
  entry.modifiedMs = Number(mtim) / 1e6;
  exactTimes.set(entry, { atim, mtim });
  return wasi.ERRNO_SUCCESS;
}

/** An open file or stream. A failure is thrown as a `FileError`, which the caller converts to an errno. */
export class Descriptor extends Fd {
  constructor(
    readonly handle: Handle,
    private flags = 0,
  ) {
    super();
  }

  get entry(): Entry | undefined {
    return this.handle instanceof FileHandle ? this.handle.entry : undefined;
  }

  get #file(): FileHandle {
    if (!(this.handle instanceof FileHandle)) throw new FileError("ESPIPE");
    if (this.handle.entry.kind === "directory") throw new FileError("EBADF");
    return this.handle;
  }

  get #rights(): number {
    const { handle } = this;
    if (!(handle instanceof FileHandle)) return ALL_RIGHTS & ~SEEK_RIGHTS;
    if (handle.entry.kind === "directory") return ALL_RIGHTS & ~CONTENT_RIGHTS & ~wasi.RIGHTS_PATH_FILESTAT_SET_SIZE;
    return ALL_RIGHTS & ~(handle.mode.read ? 0 : wasi.RIGHTS_FD_READ) & ~(handle.mode.write ? 0 : wasi.RIGHTS_FD_WRITE);
  }

  override fd_fdstat_get() {
    const fdstat = new wasi.Fdstat(FILE_TYPES[this.entry?.kind ?? "other"], this.flags);
    fdstat.fs_rights_base = BigInt(this.#rights);
    fdstat.fs_rights_inherited = BigInt(ALL_RIGHTS);
    return { ret: 0, fdstat };
  }

  override fd_fdstat_set_flags(flags: number) {
    this.flags = flags;
    if (this.handle instanceof FileHandle) this.handle.mode.append = (flags & wasi.FDFLAGS_APPEND) !== 0;
    return 0;
  }

  override fd_filestat_get() {
    return { ret: 0, filestat: filestatOf(this.entry) };
  }

  override fd_filestat_set_size(size: bigint) {
    this.#file.resize(Number(size));
    return 0;
  }

  override fd_filestat_set_times(accessed: bigint, modified: bigint, flags: number) {
    return setTimes(this.entry, accessed, modified, flags);
  }

  override fd_allocate(offset: bigint, length: bigint) {
    this.#file.resize(Math.max(this.#file.entry.size, Number(offset + length)));
    return 0;
  }

  override fd_read(size: number) {
    return { ret: 0, data: this.handle.read(size) };
  }

  override fd_pread(size: number, offset: bigint) {
    if (offset < 0n) throw new FileError("EINVAL");
    return { ret: 0, data: this.#file.read(size, Number(offset)) };
  }

  override fd_write(data: Uint8Array) {
    if (data.length > 0) this.handle.write(data);
    return { ret: 0, nwritten: data.length };
  }

  override fd_pwrite(data: Uint8Array, offset: bigint) {
    this.#file.write(data, Number(offset));
    return { ret: 0, nwritten: data.length };
  }

  override fd_seek(offset: bigint, whence: number) {
    const file = this.#file;
    const position = ([0, file.position, file.entry.size][whence] ?? Number.NaN) + Number(offset);
    if (!(position >= 0)) throw new FileError("EINVAL");
    file.position = position;
    return this.fd_tell();
  }

  override fd_tell() {
    return { ret: 0, offset: BigInt(this.#file.position) };
  }
}

/** An open folder. */
export class FolderDescriptor extends Descriptor {
  #listing: FolderEntry[] | undefined;

  constructor(
    private readonly files: FileView,
    readonly path: string,
    private readonly preopened = false,
  ) {
    super(new FileHandle(files.stat(path), {}));
  }

  override fd_prestat_get() {
    return this.preopened ? { ret: 0, prestat: wasi.Prestat.dir(this.path) } : { ret: wasi.ERRNO_BADF, prestat: null };
  }

  override fd_readdir_single(cookie: bigint) {
    if (cookie === 0n || !this.#listing) {
      const dots = [".", ".."].map((name) => ({ name, kind: "directory" as const }));
      this.#listing = [...dots, ...this.files.list(this.path)];
    }
    const found = this.#listing[Number(cookie)];
    if (!found) return { ret: 0, dirent: null };
    const path = found.name === ".." ? dirname(this.path) : `${this.path}/${found.name}`;
    const inode = this.files.find(path, { follow: false, quiet: true })?.inode ?? 1;
    return { ret: 0, dirent: new wasi.Dirent(cookie + 1n, BigInt(inode), found.name, FILE_TYPES[found.kind]) };
  }
}
