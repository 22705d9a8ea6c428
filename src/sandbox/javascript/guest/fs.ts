import path from "path-browserify";
import type { HandleMode } from "../../files/handles.js";
import type { HostCalls } from "../host-calls.js";
import { asBuffer, Buffer, bytesOf } from "./bytes.js";
import { codedError, host, watched } from "./host.js";
import { timing } from "./loop.js";
import { process } from "./process.js";
import { Readable, Writable } from "./streams.js";
import { fileURLToPath, URL } from "./url.js";

interface Options {
  encoding?: string | null;
  flag?: string;
  flags?: string;
  recursive?: boolean;
  force?: boolean;
  withFileTypes?: boolean;
  throwIfNoEntry?: boolean;
}

const constants = {
  F_OK: 0,
  X_OK: 1,
  W_OK: 2,
  R_OK: 4,
  COPYFILE_EXCL: 1,
  O_RDONLY: 0,
  O_WRONLY: 1,
  O_RDWR: 2,
  O_CREAT: 64,
  O_EXCL: 128,
  O_TRUNC: 512,
  O_APPEND: 1024,
  O_NONBLOCK: 2048,
  O_NOFOLLOW: 131072,
};
const TYPE_BITS: Record<string, number> = { file: 0o100000, directory: 0o40000, symlink: 0o120000, other: 0o10000 };

function absolute(given: unknown): string {
  if (given instanceof URL) return fileURLToPath(given);
  if (typeof given !== "string" && !Buffer.isBuffer(given)) {
    const message = `The "path" argument must be of type string or an instance of Buffer or URL. Received ${given}`;
    throw codedError("ERR_INVALID_ARG_TYPE", message, TypeError);
  }
  const text = String(given);
  if (text === "") throw codedError("ENOENT", "ENOENT: no such file or directory, ''");
  return text.startsWith("/") ? text : `${process.cwd()}/${text}`;
}

const fileOf = (given: unknown) => (typeof given === "number" ? given : absolute(given));
const optionsOf = (given?: Options | string | null): Options =>
  typeof given === "string" ? { encoding: given } : (given ?? {});
const positionOf = (given: unknown) => (Number(given ?? -1) >= 0 ? Number(given) : null);

function modeOf(flags: string | number): HandleMode {
  if (typeof flags === "number") {
    const [create, exclusive, truncate, append] = [64, 128, 512, 1024].map((bit) => (flags & bit) !== 0);
    const follow = (flags & constants.O_NOFOLLOW) === 0;
    return { read: (flags & 3) !== 1, write: (flags & 3) !== 0, create, exclusive, truncate, append, follow };
  }
  const [reads, both] = [flags.includes("r"), flags.includes("+")];
  const [truncate, append, exclusive] = ["w", "a", "x"].map((letter) => flags.includes(letter));
  return { read: reads || both, write: !reads || both, create: !reads, truncate, append, exclusive };
}

class Typed {
  #kind: string;

  constructor(kind: string) {
    this.#kind = kind;
  }

  isFile = () => this.#kind === "file";
  isDirectory = () => this.#kind === "directory";
  isSymbolicLink = () => this.#kind === "symlink";
  isFIFO = () => this.#kind === "other";
  isSocket = () => false;
  isCharacterDevice = () => false;
  isBlockDevice = () => false;
}

function statsOf({ kind, size, mode, modifiedMs, inode }: ReturnType<HostCalls["stat"]>) {
  const times = ["atime", "mtime", "ctime", "birthtime"].flatMap((name) => [
    [name, new Date(modifiedMs)],
    [`${name}Ms`, modifiedMs],
  ]);
  const facts = { size, mode: mode | (TYPE_BITS[kind] ?? 0), ino: inode, dev: 1, nlink: 1, uid: 1000, gid: 1000 };
  return Object.assign(new Typed(kind), facts, Object.fromEntries(times));
}

function existsSync(file: unknown): boolean {
  try {
    return host("kindAt", absolute(file), false) !== undefined;
  } catch {
    return false;
  }
}

const stat = (follow: boolean) => (file: unknown, options?: Options) =>
  options?.throwIfNoEntry === false && !existsSync(file) ? undefined : statsOf(host("stat", fileOf(file), follow));

const openSync = (file: unknown, flags: string | number = "r") => host("open", absolute(file), modeOf(flags));

const writer = (flag: string) => (file: unknown, data: unknown, given?: Options | string) => {
  const options = optionsOf(given);
  const content = typeof data === "string" && !options.encoding ? data : bytesOf(data, options.encoding ?? undefined);
  const fd = typeof file === "number" ? file : openSync(file, options.flag ?? flag);
  try {
    host("write", fd, null, content);
  } finally {
    if (fd !== file) host("close", fd);
  }
};

function readdirSync(folder: unknown, given?: Options | string): unknown[] {
  const { withFileTypes, recursive } = optionsOf(given);
  const found: unknown[] = [];
  const pending = [""];
  for (const below of pending) {
    const parentPath = below ? path.join(String(folder), below) : String(folder);
    for (const { name, kind } of host("list", `${absolute(folder)}/${below}`)) {
      const entry = withFileTypes && Object.assign(new Typed(kind), { name, parentPath, path: parentPath });
      found.push(entry || path.join(below, name));
      if (recursive && kind === "directory") pending.push(path.join(below, name));
    }
  }
  return found;
}

const touchOnly = (file: unknown) => void host("stat", fileOf(file), true);
const copy = (from: unknown, to: unknown) => host("copy", absolute(from), absolute(to));

/** Each of these is also exported in a callback form and a promise form. */
const calls = {
  readFile(file: unknown, given?: Options | string) {
    const { encoding } = optionsOf(given);
    if (encoding === "utf8" || encoding === "utf-8") return host("readText", fileOf(file));
    const bytes = asBuffer(host("readAll", fileOf(file)));
    return encoding ? bytes.toString(encoding) : bytes;
  },
  writeFile: writer("w"),
  appendFile: writer("a"),
  open: openSync,
  close: (fd: number) => host("close", fd),
  read(fd: number, into: Uint8Array, ...rest: unknown[]) {
    const [offset = 0, length = into.length - Number(offset), position] =
      typeof rest[0] === "object" ? ["offset", "length", "position"].map((key) => Object(rest[0])[key]) : rest;
    const bytes = host("read", fd, Number(length), positionOf(position));
    into.set(bytes, Number(offset));
    return bytes.length;
  },
  write(fd: number, data: unknown, ...rest: (number | undefined)[]) {
    const [offset = 0, length, position] = typeof data === "string" ? [0, undefined, rest[0]] : rest;
    const bytes = bytesOf(data).subarray(offset, length === undefined ? undefined : offset + length);
    host("write", fd, positionOf(position), bytes);
    return bytes.length;
  },
  ftruncate: (fd: number, size = 0) => host("resize", fd, size),
  truncate(file: unknown, size = 0) {
    const fd = openSync(file, "r+");
    host("resize", fd, size);
    host("close", fd);
  },
  stat: stat(true),
  fstat: stat(true),
  lstat: stat(false),
  readdir: readdirSync,
  copyFile: copy,
  cp: copy,
  access: touchOnly,
  chmod: (file: unknown, mode: string | number) =>
    host("setMode", absolute(file), typeof mode === "string" ? Number.parseInt(mode, 8) : mode),
  fchmod: touchOnly,
  utimes: touchOnly,
  fsync: touchOnly,
  mkdir: (folder: unknown, options?: Options) => host("makeFolder", absolute(folder), options?.recursive === true),
  mkdtemp(prefix: string) {
    const folder = prefix + asBuffer(host("random", 3)).toString("hex");
    host("makeFolder", absolute(folder), false);
    return folder;
  },
  unlink: (file: unknown) => host("remove", absolute(file), false),
  rmdir: (folder: unknown, options?: Options) =>
    options?.recursive ? host("removeAll", absolute(folder)) : host("remove", absolute(folder), true),
  rm(file: unknown, options?: Options) {
    if (options?.force && !existsSync(file)) return;
    if (options?.recursive) host("removeAll", absolute(file));
    else host("remove", absolute(file), false);
  },
  rename: (from: unknown, to: unknown) => host("rename", absolute(from), absolute(to)),
  symlink: (target: unknown, file: unknown) => host("makeLink", absolute(file), String(target)),
  readlink: (file: unknown) => host("readLink", absolute(file)),
  realpath: (file: unknown) => host("realPath", absolute(file)),
};
Object.assign(calls.realpath, { native: calls.realpath });

/** Node's `fs/promises`. */
export const promises: Record<string, unknown> = watched("fs.promises", { constants });

/** Node's `fs`. */
export const fs: Record<string, unknown> = watched("fs", {
  constants,
  promises,
  existsSync,
  createReadStream(file: unknown, given?: Options | string) {
    const { encoding } = optionsOf(given);
    const stream = new Readable(absolute(file));
    return encoding ? stream.setEncoding(encoding) : stream;
  },
  createWriteStream: (file: unknown, given?: Options | string) =>
    new Writable(openSync(file, optionsOf(given).flags ?? "w")),
});

for (const [name, call] of Object.entries(calls)) {
  const promised = async (...args: unknown[]) => Reflect.apply(call, undefined, args);
  fs[`${name}Sync`] = call;
  fs[name] = (...args: unknown[]) => {
    const done = args.pop() as (error: unknown, value?: unknown) => void;
    promised(...args).then(
      (value) => timing.setImmediate(() => done(null, value)),
      (error) => timing.setImmediate(() => done(error)),
    );
  };
  // In `fs/promises`, these operations belong to a FileHandle.
  if (!/^(open|close|read|write|f[a-z]+)$/.test(name)) promises[name] = promised;
}
