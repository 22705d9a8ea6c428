import { appendTo, type HostFiles } from "../files/entry.js";

/** A call on the host's files, as it crosses from a worker. */
export type FileCall = [name: keyof HostFiles, path: string, argument?: string | Uint8Array];

/** Makes a worker's call on the real files. An append is one step here, whatever the filesystem. */
export function applyCall(fs: HostFiles, [name, path, argument]: FileCall): unknown {
  if (name === "appendFile") return appendTo(fs, path, argument as Uint8Array);
  return Reflect.apply(fs[name], fs, [path, argument]);
}

/** Files whose every call goes to `send`. */
export function forwardedFiles(send: (call: FileCall) => unknown): HostFiles {
  const reads = ["readFile", "readFolder", "stat", "linkStat", "readLink"] as const;
  const calls = [...reads, ...WRITES].map((name) => [
    name,
    // A view would take all of its buffer along, which may be a guest's whole memory.
    (path: string, argument?: string | Uint8Array) => send([name, path, argument?.slice()]),
  ]);
  return Object.fromEntries(calls);
}

/** The calls that change something. */
export const WRITES: readonly (keyof HostFiles)[] = ["writeFile", "appendFile", "makeFolder", "rename", "remove"];
