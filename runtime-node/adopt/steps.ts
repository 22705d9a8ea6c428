// Changes several files, each atomically, and puts them all back if one cannot be written.

import { rmdirSync } from "node:fs";
import { dirname } from "pathe";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { editedText } from "../../src/files/edit-text.js";
import { isInside } from "../../src/files/paths.js";
import { writeAtomically } from "../../src/files/write-atomically.js";
import { withEndpoint } from "../daemon/http-hooks.js";
import { bytesOf, disk } from "./settings-files.js";

/** The content of a file. `undefined` means that the file does not exist. */
export type Content = Uint8Array | undefined;

/** A change to one file. */
export interface Step {
  path: string;
  /** What the change does. It is a phrase that follows the file's name. */
  purpose: string;
  change(content: Content): Content;
  mode?: number;
  /** The outermost folder to remove with the file, if that leaves it empty. */
  folder?: string;
  /** Runs just before the change, and returns the step that replaces this one. */
  prepare?(): Promise<Step>;
  /** An ignore file that `prepare` edits. */
  ignore?: string;
}

/** A file as it is at one moment. `folder` is the outermost of its parent folders that does not exist. */
export interface FileState {
  content: Content;
  mode?: number;
  folder?: string;
}

/** A step that edits the text of a file, and keeps its line endings and byte-order mark. */
export function editStep(path: string, purpose: string, edit: (text: string) => string): Step {
  const change = (content: Content) => {
    const edited = editedText(content ?? new Uint8Array(), edit);
    return edited === undefined ? content : new TextEncoder().encode(edited);
  };
  return { path, purpose, change };
}

/** Reads the state of a file. */
export function stateOf(path: string): FileState {
  let folder: string | undefined;
  for (let parent = dirname(path); !disk.stat(parent); parent = dirname(parent)) folder = parent;
  return { content: bytesOf(path), mode: disk.stat(path)?.mode, folder };
}

/** A step that gives a file an earlier state. */
export function restoreStep(path: string, purpose: string, { content, mode, folder }: FileState): Step {
  return { path, purpose, change: () => content, mode, folder };
}

/** A form of a file that does not change when the daemon moves to another port and rewrites its settings. */
export function comparable(content: Content): string {
  if (!content) return "none";
  return `file ${withEndpoint(Buffer.from(content).toString("latin1"), { version: 1, port: 0, secret: "", files: [] })}`;
}

/** Tries the steps in memory, and returns those that would change a file. It throws what a step would throw. */
export function changesOf(steps: readonly Step[]): Step[] {
  const contents = new Map<string, Content>();
  return steps.filter(({ path, change }) => {
    const before = contents.has(path) ? contents.get(path) : bytesOf(path);
    contents.set(path, change(before));
    return comparable(contents.get(path)) !== comparable(before);
  });
}

/** Removes the folders of a file that are empty, up to `outermost`. */
function removeEmptyFolders(path: string, outermost: string): void {
  for (let folder = dirname(path); isInside(outermost, folder); folder = dirname(folder)) {
    if (disk.linkStat(folder)?.kind === "directory" && disk.readFolder(folder).length === 0) rmdirSync(folder);
  }
}

function apply({ path, change, mode, folder }: Step): void {
  const before = bytesOf(path);
  const content = change(before);
  if (!content) {
    disk.remove(path);
    if (folder) removeEmptyFolders(path, folder);
    return;
  }
  const isSame =
    before && Buffer.compare(before, content) === 0 && (mode ?? disk.stat(path)?.mode) === disk.stat(path)?.mode;
  if (!isSame) writeAtomically(disk, path, content, mode);
}

/** The paths that steps may write. */
export const pathsOf = (steps: readonly Step[]): string[] => [
  ...new Set(steps.flatMap(({ path, ignore }) => (ignore ? [ignore, path] : [path]))),
];

/** Applies the steps in order. If one fails, the files get their earlier content back, the last one first. */
export async function applySteps(steps: readonly Step[]): Promise<void> {
  const undo: Step[] = [];
  try {
    for (const step of steps) {
      undo.unshift(
        ...pathsOf([step])
          .map((path) => restoreStep(path, "", stateOf(path)))
          .reverse(),
      );
      apply((await step.prepare?.()) ?? step);
    }
  } catch (error) {
    for (const step of changesOf(undo)) apply(step);
    throw new SkillrigError("BAD_INPUT", `${messageOf(error)}. No file was changed.`, "Fix that, and try again.");
  }
}
