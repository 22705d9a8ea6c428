import { FileError } from "../../files/errors.js";
import type { Bytes } from "../../system/bytes.js";
import { decode } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { lack } from "./messages.js";
import { trimSlashes } from "./paths.js";

/** Sets a file's permission bits. Throws a `FileError`. */
export function setMode(context: Context, name: Bytes, mode: number): void {
  // Scripts often run `chmod +x` on a helper in their own folder, which is read-only. That works if nothing changes.
  if (context.stat(name).mode !== mode) context.files.setAttribute(context.path(name), "mode", mode);
}

/** Sets a file's modification time, by default to now. Throws a `FileError`. */
export function setModified(context: Context, name: Bytes, ms = context.now(), follow = true): void {
  context.files.setAttribute(context.path(name), "modifiedMs", ms, follow);
}

/** Makes a folder, with a mode less the umask. Throws a `FileError`. */
export function makeFolder(context: Context, name: Bytes, mode = 0o777): void {
  context.files.makeFolder(context.path(trimSlashes(name)), mode & ~context.inherited.umask);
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
