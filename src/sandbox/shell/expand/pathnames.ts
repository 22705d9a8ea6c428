import { FileError } from "../../files/errors.js";
import { type Bytes, encode } from "../../system/bytes.js";
import { absolutePath, findPath } from "../../system/system.js";
import { compileWildcard } from "../../system/wildcard.js";
import { ENTRY_BYTES } from "../state/array.js";
import type { Shell } from "../state/shell.js";

function list(shell: Shell, folder: Bytes): { name: Bytes; kind: string }[] {
  try {
    const entries = shell.system.run.files.list(absolutePath(shell, folder || "."));
    return entries.map(({ name, kind }) => ({ name: encode(name), kind }));
  } catch (error) {
    if (error instanceof FileError) return [];
    throw error;
  }
}

/** The paths that a pattern matches, sorted, or `undefined` if it has no wildcard after all. */
export function expandPathnames(shell: Shell, pattern: Bytes): Bytes[] | undefined {
  const { options, meter } = shell;
  const settings = { utf8: shell.utf8, extended: options.has("extglob") };
  const parts = pattern.split("/").map((text) => ({ text, literal: compileWildcard(text, settings, meter).literal }));
  if (parts.every(({ literal }) => literal !== undefined)) return undefined;
  const isShown = (name: Bytes) => options.has("dotglob") || !name.startsWith(".");
  const found = new Set<Bytes>();
  let bytes = 0;
  const add = (path: Bytes) => {
    bytes += path.length + ENTRY_BYTES;
    meter.allow(bytes);
    if (path) found.add(path);
  };

  const walkAll = (folder: Bytes, index: number) => {
    const isLast = index === parts.length - 1;
    if (!isLast) walk(folder, index + 1);
    for (const { name, kind } of list(shell, folder)) {
      if (!isShown(name)) continue;
      if (isLast) add(folder + name);
      if (kind === "directory") walkAll(`${folder}${name}/`, index);
      else if (kind === "symlink" && parts[index + 1]?.text === "") walk(`${folder}${name}/`, index + 1);
    }
  };
  const walk = (folder: Bytes, index: number) => {
    const { text = "", literal } = parts[index] ?? {};
    const isLast = index === parts.length - 1;
    meter.step(10);
    if (literal !== undefined) {
      if (!isLast) walk(`${folder}${literal}/`, index + 1);
      else if (findPath(shell, folder + literal, false)) add(folder + literal);
    } else if (text === "**" && options.has("globstar")) {
      if (isLast && findPath(shell, folder)) add(folder);
      walkAll(folder, index);
    } else {
      const wildcard = compileWildcard(text, { ...settings, ignoreCase: options.has("nocaseglob") }, meter);
      const wantsDot = /^\\?\.|^[?*+@]\((.*\|)?\./.test(text);
      const dots =
        wantsDot && !options.has("globskipdots") ? [".", ".."].map((name) => ({ name, kind: "directory" })) : [];
      for (const { name, kind } of [...dots, ...list(shell, folder)]) {
        if (!(wantsDot || isShown(name)) || !wildcard.matches(name)) continue;
        if (isLast) add(folder + name);
        else if (kind !== "file") walk(`${folder}${name}/`, index + 1);
      }
    }
  };
  walk("", 0);
  return [...found].sort();
}
