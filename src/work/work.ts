import type { SkillrigError } from "../base/errors.js";
import type { MockReply } from "../dispatch/types.js";
import { badInput } from "./bad-input.js";

/** One file. It is immutable, so comparing references shows whether it changed. */
export interface WorkFile {
  content: Uint8Array;
  mode: number;
}

/** Files, keyed by their paths relative to the folder's root. */
export type Files = ReadonlyMap<string, WorkFile>;

/** The tabs of the results pane. */
export const VIEWS = ["dispatch", "session", "render", "skills"] as const;

/** What the user has selected and typed, apart from the files. A missing value is derived from what is loaded. */
export interface Inputs {
  view?: (typeof VIEWS)[number];
  file?: string;
  event?: string;
  /** The text as the user typed it. It may not be valid JSON. */
  payload?: string;
  replies?: Record<string, MockReply>;
  skill?: string;
  args?: string;
  scopes?: string;
  variables?: string;
  runCommands?: boolean;
}

/** A user's work in the playground: everything that is saved, shared and restored. */
export interface Work {
  /** The folder's name. A skill or a kit at the folder's root may use it as its own name. */
  name: string;
  files: Files;
  inputs: Inputs;
  /** Where the files came from: an example's id, or the digest of a served folder. */
  origin?: string;
  /** Set while the files are unchanged, and so can be loaded again from their origin. */
  untouched?: boolean;
}

const MIB = 1024 * 1024;

/** The limits on the size of work. */
const LIMITS = { files: 5000, bytes: 32 * MIB, pathLength: 512 };

/** Returns an error if files of these sizes are too many or too large, and otherwise `undefined`. */
export function limitError(sizes: readonly number[]): SkillrigError | undefined {
  const hint = "Open one skill or plugin at a time, or leave out the largest files.";
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  if (sizes.length > LIMITS.files) return badInput(`It has more than ${LIMITS.files} files.`, hint);
  if (bytes <= LIMITS.bytes) return undefined;
  return badInput(`Its size is ${Math.ceil(bytes / MIB)} MiB, and the limit is ${LIMITS.bytes / MIB} MiB.`, hint);
}

/** Returns the reason why a path is not valid, or `undefined` if it is valid. */
function pathProblem(path: string): string | undefined {
  if (path.length > LIMITS.pathLength) return `A path can have at most ${LIMITS.pathLength} characters.`;
  if (/[\p{Cc}\\]/u.test(path)) return "A path cannot contain a backslash or a control character.";
  if (/^[a-z]:/i.test(path) || path.split("/").some((part) => /^(\.{0,2}|__proto__)$/.test(part))) {
    return "Write a path relative to the folder's root, such as my-skill/SKILL.md.";
  }
  return undefined;
}

/** Returns the parent folders of a path, outermost first. */
export function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** Returns the files. Throws if they exceed the limits, or if their paths could not exist in a real folder. */
export function validateFiles(files: Files): Files {
  const error = limitError([...files.values()].map(({ content }) => content.length));
  if (error) throw error;
  for (const path of files.keys()) {
    const problem = pathProblem(path);
    if (problem) throw badInput(`${JSON.stringify(path.slice(0, 80))} is not a valid path.`, problem);
    const clash = foldersOf(path).find((folder) => files.has(folder));
    if (clash) throw badInput(`${clash} cannot be both a file and a folder.`);
  }
  return files;
}

/** Returns a folder name that is safe to use as one segment of a path. */
export function folderName(typed: string): string {
  const name = typed.replace(/[\p{Cc}/\\]/gu, "-").slice(0, 100);
  return pathProblem(name.trim()) ? "skills" : name.trim();
}

/** Creates a file. A browser cannot read permissions, so a file that starts with `#!` is made executable. */
export function fileOf(given: string | Uint8Array, mode = 0o644): WorkFile {
  const content = typeof given === "string" ? new TextEncoder().encode(given) : given;
  return { content, mode: content[0] === 0x23 && content[1] === 0x21 ? mode | 0o111 : mode };
}

/** Whether a path is `entry`, or is inside the folder `entry`. */
export const isWithin = (entry: string, path: string) => path === entry || path.startsWith(`${entry}/`);

/** Returns the files with one file added. Throws if it already exists. */
export function withNewFile(files: Files, path: string, file: WorkFile): Files {
  if (files.has(path)) throw badInput(`There is already a file ${path}.`);
  return validateFiles(new Map(files).set(path, file));
}

/** Returns the files without a file or a folder. */
export function without(files: Files, entry: string): Files {
  return new Map([...files].filter(([path]) => !isWithin(entry, path)));
}

/** Returns the files with a file or a folder moved to another path. Throws rather than overwrite a file. */
export function moved(files: Files, from: string, to: string): Files {
  const result = new Map(without(files, from));
  for (const [path, file] of files) {
    if (!isWithin(from, path)) continue;
    const target = to + path.slice(from.length);
    if (result.has(target)) throw badInput(`There is already a file ${target}.`);
    result.set(target, file);
  }
  return validateFiles(result);
}
