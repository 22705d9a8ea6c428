import type { SkillrigError } from "../../../src/base/errors.js";
import type { MockReply } from "../../../src/dispatch/types.js";
import { refusal } from "../refusal.js";

/** One file. It is never changed in place, so that its identity tells whether it changed. */
export interface WorkFile {
  content: Uint8Array;
  mode: number;
}

/** Files by their paths from the folder's root. */
export type Files = ReadonlyMap<string, WorkFile>;

/** The views of the results. */
export const VIEWS = ["dispatch", "session", "render", "skills"] as const;

/** What the user has chosen and typed outside the files. What is absent follows from what is loaded. */
export interface Inputs {
  view?: (typeof VIEWS)[number];
  file?: string;
  event?: string;
  /** As it was typed, so it need not be JSON. */
  payload?: string;
  replies?: Record<string, MockReply>;
  skill?: string;
  args?: string;
  scopes?: string;
  variables?: string;
  runCommands?: boolean;
}

/** Everything that is saved, shared and restored. */
export interface Work {
  /** The folder's name, which a skill or a kit at its root may take as its own. */
  name: string;
  files: Files;
  inputs: Inputs;
  /** Where the files came from: an example's id, or the digest of a served folder. */
  origin?: string;
  /** Set while they can be had from there again. */
  untouched?: boolean;
}

const MIB = 1024 * 1024;

/** The most that the playground holds. */
export const LIMITS = { files: 5000, bytes: 32 * MIB, pathLength: 512 };

/** Why so many files of such sizes cannot be held, or `undefined` if they can. */
export function excessOf(sizes: readonly number[]): SkillrigError | undefined {
  const hint = "Open one skill or plugin at a time, or leave out the largest files.";
  const bytes = sizes.reduce((sum, size) => sum + size, 0);
  if (sizes.length > LIMITS.files) return refusal(`It has more than ${LIMITS.files} files.`, hint);
  if (bytes <= LIMITS.bytes) return undefined;
  return refusal(`It holds ${Math.ceil(bytes / MIB)} MiB, and the limit is ${LIMITS.bytes / MIB} MiB.`, hint);
}

/** Why a text cannot be a file's path, or `undefined` if it can. */
export function pathFault(path: string): string | undefined {
  if (path.length > LIMITS.pathLength) return `A path can have ${LIMITS.pathLength} characters.`;
  if (/[\p{Cc}\\]/u.test(path)) return "A path cannot hold a backslash or a control character.";
  if (/^[a-z]:/i.test(path) || path.split("/").some((part) => /^(\.{0,2}|__proto__)$/.test(part))) {
    return "Write a path from the folder's root, such as my-skill/SKILL.md.";
  }
  return undefined;
}

/** The folders that a path lies in, outermost first. */
export function foldersOf(path: string): string[] {
  return [...path.matchAll(/\//g)].map(({ index }) => path.slice(0, index));
}

/** Refuses files that no folder could hold, or that are over the limits. */
export function vetFiles(files: Files): Files {
  const excess = excessOf([...files.values()].map(({ content }) => content.length));
  if (excess) throw excess;
  for (const path of files.keys()) {
    const fault = pathFault(path);
    if (fault) throw refusal(`${JSON.stringify(path.slice(0, 80))} is not a valid path.`, fault);
    const clash = foldersOf(path).find((folder) => files.has(folder));
    if (clash) throw refusal(`${clash} cannot be both a file and a folder.`);
  }
  return files;
}

/** A folder's name that is safe as one part of a path. */
export function folderName(typed: string): string {
  const name = typed.replace(/[\p{Cc}/\\]/gu, "-").slice(0, 100);
  return pathFault(name.trim()) ? "skills" : name.trim();
}

/** A file with this content. A browser is told no permissions, so a script is known by its `#!`. */
export function fileOf(given: string | Uint8Array, mode = 0o644): WorkFile {
  const content = typeof given === "string" ? new TextEncoder().encode(given) : given;
  return { content, mode: content[0] === 0x23 && content[1] === 0x21 ? mode | 0o111 : mode };
}

/** Whether a path is `entry`, or lies in the folder `entry`. */
export const isWithin = (entry: string, path: string) => path === entry || path.startsWith(`${entry}/`);

/** The files with a new one. */
export function withNewFile(files: Files, path: string, file: WorkFile): Files {
  if (files.has(path)) throw refusal(`There is already a file ${path}.`);
  return vetFiles(new Map(files).set(path, file));
}

/** The files without a file or a folder. */
export function without(files: Files, entry: string): Files {
  return new Map([...files].filter(([path]) => !isWithin(entry, path)));
}

/** The files with a file or a folder at another path. Nothing is overwritten. */
export function moved(files: Files, from: string, to: string): Files {
  const result = new Map(without(files, from));
  for (const [path, file] of files) {
    if (!isWithin(from, path)) continue;
    const target = to + path.slice(from.length);
    if (result.has(target)) throw refusal(`There is already a file ${target}.`);
    result.set(target, file);
  }
  return vetFiles(result);
}
