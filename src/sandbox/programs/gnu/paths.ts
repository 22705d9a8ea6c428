import type { Entry } from "../../files/entry.js";
import { FileError } from "../../files/errors.js";
import type { Bytes } from "../../system/bytes.js";
import { encode } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";

/** A path without the slashes that end it. The root keeps its one. */
export function trimSlashes(path: Bytes): Bytes {
  let end = path.length;
  while (end > 1 && path[end - 1] === "/") end--;
  return path.slice(0, end);
}

/** The last name in a path. */
export function baseName(path: Bytes): Bytes {
  const trimmed = trimSlashes(path);
  return trimmed.slice(trimmed.lastIndexOf("/") + 1) || trimmed;
}

/** The folder part of a path. */
export function folderName(path: Bytes): Bytes {
  const trimmed = trimSlashes(path);
  return trimSlashes(trimmed.slice(0, trimmed.lastIndexOf("/") + 1)) || ".";
}

/** The path of a name in a folder. */
export const pathIn = (folder: Bytes, name: Bytes): Bytes =>
  folder.endsWith("/") ? folder + name : `${folder}/${name}`;

/** What a symbolic link holds. Throws a `FileError`. */
export const linkTarget = (context: Context, name: Bytes): Bytes => encode(context.files.readLink(context.path(name)));

/** What is at a name, or `undefined` if nothing is. Any other failure, such as a loop of links, throws a `FileError`. */
export function statIfPresent(context: Context, name: Bytes, follow = true): Entry | undefined {
  try {
    return context.stat(name, follow);
  } catch (error) {
    if (error instanceof FileError && error.code === "ENOENT") return undefined;
    throw error;
  }
}

/** Which names of a path have to exist. */
export type MustExist = "all" | "folders" | "none";

const MAX_LINKS = 40;

/** A path made absolute, without dots, and without links unless `follow` is false. Throws a `FileError`. */
export function canonicalPath(context: Context, path: Bytes, mustExist: MustExist, follow = true): Bytes {
  if (!path) throw new FileError("ENOENT");
  const start = path.startsWith("/") ? "" : encode(context.files.realPath(context.path("."), "any"));
  let done = start.split("/").filter(Boolean);
  const rest = path.split("/").reverse();
  for (let name = rest.pop(), links = 0; name !== undefined; name = rest.pop()) {
    context.step(10 + done.length);
    if (name === "..") done.pop();
    if (/^\.{0,2}$/.test(name)) continue;
    const here = `/${[...done, name].join("/")}`;
    if (follow && context.find(here, false)?.kind === "symlink" && ++links <= MAX_LINKS) {
      const target = linkTarget(context, here);
      if (target.startsWith("/")) done = [];
      rest.push(...target.split("/").reverse());
      continue;
    }
    done.push(name);
    const next = rest.findLast((each) => each !== "" && each !== ".");
    // Without links to follow, a folder on the way is only checked through the names below it.
    if (mustExist === "none" || (!follow && next !== undefined && next !== "..")) continue;
    const entry = statIfPresent(context, here);
    if (!entry && (mustExist === "all" || rest.some(Boolean))) throw new FileError("ENOENT");
    if (entry && entry.kind !== "directory" && rest.length > 0) throw new FileError("ENOTDIR");
  }
  return `/${done.join("/")}`;
}

/** The way from one canonical path to another. */
export function relativePath(from: Bytes, to: Bytes): Bytes {
  const [start = [], end = []] = [from, to].map((path) => path.split("/").filter(Boolean));
  let shared = 0;
  while (shared < start.length && start[shared] === end[shared]) shared++;
  return [...start.slice(shared).fill(".."), ...end.slice(shared)].join("/") || ".";
}

/** The files that a command name stands for, in the order of `PATH`. */
export function* programPaths(context: Context, name: Bytes): Generator<Bytes> {
  const folders = (context.env.get("PATH") ?? "/usr/bin:/bin").split(":");
  for (const path of name.includes("/") ? [name] : folders.map((folder) => `${folder || "."}/${name}`)) {
    const entry = context.find(path);
    if (entry?.kind === "file" && entry.mode & 0o111) yield path;
  }
}
