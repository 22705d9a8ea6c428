import type { FsStat, IFileSystem } from "#sandbox/shell";
import { fromLatin1, toBytes, toLatin1, toText } from "../encoding.js";
import type { Entry } from "../files/entry.js";
import { FileError } from "../files/errors.js";
import { openHandle } from "../files/handles.js";
import type { Process } from "../process.js";

type Encoding = Parameters<IFileSystem["readFile"]>[1];

const isBinary = (given: Encoding) =>
  /^(binary|latin1)$/.test((typeof given === "object" ? given.encoding : given) ?? "");

function statOf({ kind, mode, size, modifiedMs, inode }: Entry): FsStat {
  const kinds = { isFile: kind === "file", isDirectory: kind === "directory", isSymbolicLink: kind === "symlink" };
  return { ...kinds, mode, size, mtime: new Date(modifiedMs), dev: 1, ino: inode };
}

function resolvePath(base: string, path: string): string {
  const names: string[] = [];
  for (const name of (path.startsWith("/") ? path : `${base}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

/** What only the running shell knows about its files. */
export interface ShellFiles {
  /** The process whose streams /dev/stdin and its kin stand for just now. */
  readonly streams: Process;
  /** Set while a script is being read to be sourced, and cleared by that. */
  sourcing: boolean;
}

/** A script's text, whichever line endings it was saved with. */
export function scriptText(bytes: Uint8Array): string {
  return toText(bytes)
    .replace(/^\uFEFF/, "")
    .replaceAll("\r\n", "\n");
}

/** The run's files, as just-bash asks for them. */
export function shellFileSystem(shell: ShellFiles): IFileSystem {
  const { files, meter } = shell.streams.run;
  const read = (path: string) => {
    const bytes = openHandle(shell.streams, path, { read: true }).read(Number.POSITIVE_INFINITY);
    meter.spendOnCall(bytes.length * 10);
    return bytes;
  };
  const write = (path: string, content: string | Uint8Array, encoding: Encoding, append: boolean) => {
    const bytes = typeof content !== "string" ? content : (isBinary(encoding) ? fromLatin1 : toBytes)(content);
    openHandle(shell.streams, path, { write: true, create: true, append, truncate: !append }).write(bytes);
  };
  return {
    resolvePath,
    async readFile(path, encoding) {
      const decode = shell.sourcing ? scriptText : isBinary(encoding) ? toLatin1 : toText;
      shell.sourcing = false;
      return decode(read(path));
    },
    readFileBuffer: async (path) => new Uint8Array(read(path)),
    writeFile: async (path, content, encoding) => write(path, content, encoding, false),
    appendFile: async (path, content, encoding) => write(path, content, encoding, true),
    async exists(path) {
      try {
        return files.find(path) !== undefined;
      } catch (error) {
        if (error instanceof FileError) return false;
        throw error;
      }
    },
    stat: async (path) => statOf(files.stat(path)),
    lstat: async (path) => statOf(files.stat(path, false)),
    mkdir: async (path, options) => (options?.recursive ? files.makeFolders(path) : files.makeFolder(path)),
    async createExclusive(path, { directory }) {
      if (directory) files.makeFolder(path);
      else files.open(path, { create: true, exclusive: true });
    },
    readdir: async (path) => files.list(path).map(({ name }) => name),
    async rm(path, options) {
      if (options?.force && !files.find(path, { follow: false })) return;
      if (options?.recursive) files.removeAll(path);
      else files.remove(path, files.stat(path, false).kind === "directory");
    },
    cp: async (from, to) => files.copy(from, to),
    mv: async (from, to) => files.rename(from, to),
    getAllPaths: () => [],
    chmod: async (path) => void files.stat(path),
    symlink: async (target, path) => files.makeLink(path, target),
    link: async (existing, path) => files.makeHardLink(path, existing),
    readlink: async (path) => files.readLink(path),
    realpath: async (path) => files.realPath(path),
    async utimes(path, _accessed, modified) {
      files.stat(path).modifiedMs = modified.getTime();
    },
  };
}
