import { WASIProcExit } from "@bjorn3/browser_wasi_shim";
import { hmac } from "@noble/hashes/hmac";
import { md5, sha1 } from "@noble/hashes/legacy";
import { sha256, sha384, sha512 } from "@noble/hashes/sha2";
import { toBytes, toText } from "../encoding.js";
import type { Entry } from "../files/entry.js";
import { FileError } from "../files/errors.js";
import { assertRoom, FileHandle, type Handle, type HandleMode, openHandle, standardHandles } from "../files/handles.js";
import type { Process } from "../process.js";

const HASHES = new Map(Object.entries({ md5, sha1, sha256, sha384, sha512 }));
const URL_PARTS = [
  "protocol",
  "username",
  "password",
  "host",
  "hostname",
  "port",
  "pathname",
  "search",
  "hash",
] as const;

/** A part of a URL that can be set. */
export type UrlPart = (typeof URL_PARTS)[number] | "href";

function factsOf(entry: Entry | undefined) {
  const { kind = "other", size = 0, mode = 0o600, modifiedMs = 0, inode = 0 } = entry ?? {};
  return { kind, size, mode, modifiedMs, inode };
}

/**
 * The host calls that are available to the guest. A script can call them with any JSON, so the arguments are untrusted,
 * and no call may access more than the run itself can. Only the last argument, or the whole result, can be bytes.
 */
export function hostCalls(process: Process) {
  const { files, notes, meter } = process.run;
  const handles: (Handle | undefined)[] = standardHandles(process);
  const handleAt = (fd: number) => {
    const handle = Number.isInteger(fd) ? handles[fd] : undefined;
    if (!handle) throw new FileError("EBADF");
    return handle;
  };
  const open = (path: string, mode: HandleMode) => openHandle(process, String(path), mode);
  const readAll = (file: number | string) =>
    (typeof file === "number" ? handleAt(file) : open(file, { read: true })).read(Number.POSITIVE_INFINITY);
  const hashOf = (name: string) => {
    const hash = HASHES.get(name);
    if (hash) return hash;
    notes.lack(`the ${name} hash`);
    throw new Error("Digest method not supported");
  };

  return {
    lack: (name: string) => notes.lack(String(name)),
    fakeValue: (name: string) => notes.fakeValue(String(name)),
    exit(code: number): never {
      throw new WASIProcExit(code);
    },

    open(path: string, mode: HandleMode) {
      assertRoom(
        process,
        handles.filter((handle) => handle !== undefined),
      );
      const free = handles.indexOf(undefined, 3);
      const fd = free < 0 ? handles.length : free;
      handles[fd] = open(path, mode);
      return fd;
    },
    close(fd: number) {
      handleAt(fd);
      handles[fd] = undefined;
    },
    read: (fd: number, size: number, at: number | null) => handleAt(fd).read(Number(size), at ?? undefined),
    readAll,
    readText: (file: number | string) => toText(readAll(file)),
    write: (fd: number, at: number | null, data: Uint8Array | string) =>
      handleAt(fd).write(typeof data === "string" ? toBytes(data) : new Uint8Array(data), at ?? undefined),
    resize(fd: number, size: number) {
      const handle = handleAt(fd);
      if (handle instanceof FileHandle) handle.resize(size);
    },
    stat(file: number | string, follow: boolean) {
      if (typeof file !== "number") return factsOf(files.stat(file, follow));
      const handle = handleAt(file);
      return factsOf(handle instanceof FileHandle ? handle.entry : undefined);
    },
    /** The module loader sets `quiet`, because its failed lookups do not show that the script needs a file. */
    kindAt: (path: string, quiet: boolean) => files.find(path, { quiet })?.kind,
    list: (path: string) => files.list(path),
    makeFolder: (path: string, parents: boolean) => (parents ? files.makeFolders(path) : files.makeFolder(path)),
    setMode: (path: string, mode: number) => files.setAttribute(path, "mode", Number(mode)),
    makeLink: (path: string, target: string) => files.makeLink(path, String(target)),
    readLink: (path: string) => files.readLink(path),
    realPath: (path: string) => files.realPath(path),
    remove: (path: string, folder: boolean) => files.remove(path, folder),
    removeAll: (path: string) => files.removeAll(path),
    rename: (from: string, to: string) => files.rename(from, to),
    copy: (from: string, to: string) => files.copy(from, to),

    encode: (text: string) => toBytes(text),
    decode: (label: string, fatal: boolean, bytes: Uint8Array) =>
      new TextDecoder(label, { fatal, ignoreBOM: true }).decode(bytes),
    random: (size: number) => crypto.getRandomValues(new Uint8Array(Math.min(size, 65_536))),
    /** If `keyLength` is set, the bytes begin with the key and the result is an HMAC. */
    digest(name: string, keyLength: number | null, bytes: Uint8Array) {
      meter.spendOnCall(bytes.length * 10);
      if (keyLength === null) return hashOf(name)(bytes);
      return hmac(hashOf(name), bytes.subarray(0, keyLength), bytes.subarray(keyLength));
    },
    url(text: string, base: string | null, change: [UrlPart, string] | null) {
      const url = new URL(text, base ?? undefined);
      if (change && (change[0] === "href" || URL_PARTS.includes(change[0]))) url[change[0]] = change[1];
      const parts = Object.fromEntries(URL_PARTS.map((part) => [part, url[part]]));
      return { ...parts, href: url.href, origin: url.origin } as Record<UrlPart | "origin", string>;
    },
    parseQuery: (text: string) => [...new URLSearchParams(text)],
    formatQuery: (pairs: [string, string][]) => new URLSearchParams(pairs).toString(),
  };
}

/** A `fetch` request. The response is delivered later, with the same id. */
export interface FetchCall {
  id: number;
  url: string;
  method: string;
  headers: [string, string][];
  followRedirects: boolean;
}

/** The calls, as the guest sees them. */
export type HostCalls = ReturnType<typeof hostCalls> & { fetch(call: FetchCall, body: Uint8Array): void };
