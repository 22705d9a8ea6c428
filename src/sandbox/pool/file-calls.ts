import { appendTo, type HostFiles } from "../files/entry.js";
import { FileError } from "../files/errors.js";

/** A call on the host's files, in the form in which a worker sends it. */
export type FileCall = [name: keyof HostFiles, path: string, argument?: string | number | Uint8Array];

/** Performs a worker's call on the real files. An append is a single step here, on every filesystem. */
export function applyCall(fs: HostFiles, [name, path, argument]: FileCall): unknown {
  if (name === "appendFile") return appendTo(fs, path, argument as Uint8Array);
  const call = fs[name];
  if (!call) throw new FileError("EPERM", path);
  return Reflect.apply(call, fs, [path, argument]);
}

/** Returns a `HostFiles` that forwards every call to `send`. */
export function forwardedFiles(send: (call: FileCall) => unknown): HostFiles {
  const reads = ["readFile", "readFolder", "stat", "linkStat", "readLink"] as const;
  const calls = [...reads, ...WRITES].map((name) => [
    name,
    // Copy the bytes. Sending a view would send its whole buffer, which may be a guest's whole memory.
    (path: string, argument?: FileCall[2]) =>
      send([name, path, typeof argument === "object" ? argument.slice() : argument]),
  ]);
  return Object.fromEntries(calls);
}

/** The calls that modify files. */
export const WRITES: readonly (keyof HostFiles)[] = [
  "writeFile",
  "appendFile",
  "makeFolder",
  "rename",
  "remove",
  "setMode",
  "setModified",
];
