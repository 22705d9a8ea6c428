// Changes to a file's mode and time.

import type { Entry } from "../../files/entry.js";
import { HostEntry } from "../../files/entry.js";
import { FileError } from "../../files/errors.js";
import type { Bytes } from "../../system/bytes.js";
import { decode } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { lack } from "./messages.js";
import { trimSlashes } from "./paths.js";

/** The permission bits that new files do not get. */
export const umaskOf = (_context: Context): number => 0o022;

function ownEntry(context: Context, name: Bytes, follow: boolean, what: string): Entry {
  const entry = context.stat(name, follow);
  return entry instanceof HostEntry ? lack(`${what} in ${context.name}, for a file of the host`) : entry;
}

/** Sets a file's permission bits. Throws a `FileError`. */
export function setMode(context: Context, name: Bytes, mode: number): void {
  if (context.stat(name).mode !== mode) ownEntry(context, name, true, "changing a mode").mode = mode;
}

/** Sets a file's modification time, by default to now. Throws a `FileError`. */
export function setModified(context: Context, name: Bytes, ms = context.now(), follow = true): void {
  ownEntry(context, name, follow, "changing a time").modifiedMs = ms;
}

/** Makes a folder. Throws a `FileError`. */
export function makeFolder(context: Context, name: Bytes, mode = 0o777 & ~umaskOf(context)): void {
  context.files.makeFolder(context.path(trimSlashes(name)));
  setMode(context, name, mode);
}

/** Makes a symbolic or a hard link, in place of what is there if `replace` is set. Throws a `FileError`. */
export function makeLink(context: Context, name: Bytes, target: Bytes, replace: boolean, isHard = false): void {
  const { files } = context;
  const path = context.path(name);
  if (!target) throw new FileError("ENOENT");
  try {
    // The link is made beside its place first, so that a refusal loses nothing.
    const made = replace ? `${path}.${Math.random().toString(36).slice(2)}` : path;
    if (isHard) files.makeHardLink(made, context.path(target));
    else files.makeLink(made, decode(target));
    if (replace) files.rename(made, path);
  } catch (error) {
    if (error instanceof FileError && error.code === "EPERM") lack("making links outside the sandbox's own folders");
    throw error;
  }
}
