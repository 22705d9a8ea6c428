import { Inflate } from "fflate";
import { SkillrigError } from "../base/errors.js";
import { setKey } from "./document.js";
import type { FileTree } from "./tree.js";

const MIB = 1024 * 1024;

/** The size limits for a zip. */
export const ZIP_LIMITS = { bytes: 50 * MIB, unpackedBytes: 100 * MIB, entries: 5000, pathLength: 512, depth: 32 };

interface Entry {
  name: string;
  method: number;
  crc: number;
  packedSize: number;
  size: number;
  /** The Unix file type and permission bits, or 0. */
  mode: number;
  headerAt: number;
}

const END_RECORD = 0x06054b50;
const CENTRAL_RECORD = 0x02014b50;
const LOCAL_RECORD = 0x04034b50;
const [FILE_TYPE, REGULAR, FOLDER] = [0o170000, 0o100000, 0o040000];
/**
 * The number of bytes inflated at a time. Deflate compresses at most about 1,000 to 1, so one step cannot exceed a
 * limit by much.
 */
const STEP = 8192;

const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, byte) => {
  let crc = byte;
  for (let bit = 0; bit < 8; bit++) crc = crc & 1 ? 0xedb88320 ^ (crc >>> 1) : crc >>> 1;
  return crc;
});

function crc32(bytes: Uint8Array): number {
  let crc = -1;
  for (let at = 0; at < bytes.length; at++) crc = (CRC_TABLE[(crc ^ (bytes[at] ?? 0)) & 0xff] ?? 0) ^ (crc >>> 8);
  return ~crc >>> 0;
}

const refusal = (why: string, hint = "Pack the skill's folder again.") =>
  new SkillrigError("BAD_INPUT", `The zip was refused: ${why}.`, hint);

/** Throws if a zip is too large. It is called before the zip is read. */
export function assertZipSize(bytes: number): void {
  if (bytes > ZIP_LIMITS.bytes) throw refusal("it is over 50 MiB", "Leave out its largest files.");
}

// fflate's own zip reader is not used, because it returns no file modes and does not limit the inflated size.
function readDirectory(bytes: Uint8Array, view: DataView): Entry[] {
  let end = bytes.length - 22;
  while (end >= 0 && view.getUint32(end, true) !== END_RECORD) end = end > bytes.length - 66_000 ? end - 1 : -1;
  if (end < 0) throw refusal("it is not a zip, or it is cut short");
  const count = view.getUint16(end + 10, true);
  if (count > ZIP_LIMITS.entries)
    throw refusal(`it has more than ${ZIP_LIMITS.entries} entries`, "Leave out what the skill does not need.");
  let at = view.getUint32(end + 16, true);
  return Array.from({ length: count }, () => {
    const [short, long] = [
      (offset: number) => view.getUint16(at + offset, true),
      (offset: number) => view.getUint32(at + offset, true),
    ];
    if (at === 0xffffffff || long(24) === 0xffffffff) throw refusal("it is in the Zip64 format");
    if (long(0) !== CENTRAL_RECORD) throw refusal("it is damaged");
    if (short(8) & 1) throw refusal("it is encrypted", "Pack it without a password.");
    const name = new TextDecoder().decode(bytes.subarray(at + 46, at + 46 + short(28))).replaceAll("\\", "/");
    const entry = {
      name,
      method: short(10),
      crc: long(16),
      packedSize: long(20),
      size: long(24),
      mode: long(38) >>> 16,
      headerAt: long(42),
    };
    at += 46 + short(28) + short(30) + short(32);
    return entry;
  });
}

function safePath({ name }: Entry): string {
  const parts = name.split("/").filter((part) => part && part !== ".");
  const shown = JSON.stringify(name.slice(0, 100));
  if (/^\/|^[a-z]:|\p{Cc}/iu.test(name) || parts.includes("..")) throw refusal(`the path ${shown} leads outside it`);
  if (name.length > ZIP_LIMITS.pathLength || parts.length > ZIP_LIMITS.depth)
    throw refusal(`the path ${shown} is too long or too deep`);
  return parts.join("/");
}

function unpack(
  bytes: Uint8Array,
  view: DataView,
  { name, method, crc, packedSize, size, headerAt }: Entry,
): Uint8Array {
  if (view.getUint32(headerAt, true) !== LOCAL_RECORD) throw refusal("it is damaged");
  if (method !== 0 && method !== 8) throw refusal(`${name} is not packed with deflate`);
  const start = headerAt + 30 + view.getUint16(headerAt + 26, true) + view.getUint16(headerAt + 28, true);
  const packed = bytes.subarray(start, start + packedSize);
  const content = new Uint8Array(size);
  let filled = 0;
  const take = (chunk: Uint8Array) => {
    if (filled + chunk.length > size) throw refusal(`${name} is larger than it claims`);
    content.set(chunk, filled);
    filled += chunk.length;
  };
  if (method === 0) take(packed);
  else {
    const inflate = new Inflate(take);
    for (let at = 0; at < packed.length; at += STEP)
      inflate.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
  }
  if (filled !== size || crc32(content) !== crc) throw refusal(`${name} is damaged`);
  return content;
}

function readFiles(bytes: Uint8Array): FileTree {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.byteLength);
  const entries = readDirectory(bytes, view);
  const total = (key: "size" | "packedSize") => entries.reduce((sum, entry) => sum + entry[key], 0);
  if (total("size") > ZIP_LIMITS.unpackedBytes)
    throw refusal("it unpacks to more than 100 MiB", "Leave out its largest files.");
  if (total("packedSize") > bytes.length) throw refusal("its entries overlap");

  const files: FileTree = {};
  // The kind of each path so far. The keys are lower case, because some file systems ignore case.
  const taken = new Map<string, "file" | "folder">();
  for (const entry of entries) {
    const [path, type] = [safePath(entry), entry.mode & FILE_TYPE];
    if (!path || entry.name.endsWith("/") || type === FOLDER || /(^|\/)(__MACOSX\/|\.DS_Store$)/.test(path)) continue;
    if (type !== 0 && type !== REGULAR)
      throw refusal(`${path} is a link or a special file`, "Replace it with a regular file.");
    path
      .toLowerCase()
      .split("/")
      .forEach((_, at, parts) => {
        const [name, kind] = [parts.slice(0, at + 1).join("/"), at === parts.length - 1 ? "file" : "folder"] as const;
        if (taken.has(name) && (kind === "file" || taken.get(name) === "file")) throw refusal(`it has ${path} twice`);
        taken.set(name, kind);
      });
    const content = unpack(bytes, view, entry);
    // A zip made on Windows has no executable bit, so a file that starts with `#!` gets one.
    const runs = entry.mode & 0o111 || (!entry.mode && content[0] === 0x23 && content[1] === 0x21);
    setKey(files, path, { content, mode: runs ? 0o755 : 0o644 });
  }
  return files;
}

/**
 * Unpacks a zip in memory. Throws if it is damaged, is over a limit, or contains a link or a path that leads outside
 * it.
 */
export function readZip(bytes: Uint8Array): FileTree {
  assertZipSize(bytes.length);
  try {
    return readFiles(bytes);
  } catch (error) {
    throw error instanceof SkillrigError ? error : refusal("it is damaged");
  }
}
