import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Task } from "../system/scheduler.js";
import { attempt, expectOperands, fail, quoteName } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";
import { baseName, pathIn, trimSlashes } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    force: "-f --force",
    recursive: "-r -R --recursive",
    emptyFolders: "-d --dir",
    verbose: "-v --verbose",
    ignored: "--one-file-system --preserve-root",
  },
  lacking: "-i -I --interactive --no-preserve-root",
});

/** Removes files and folders. */
export const rm: Program = (context) => {
  const { options, operands } = parse(context);
  expectOperands(context, operands, options.force ? 0 : 1);
  function* remove(name: Bytes): Task {
    const quoted = quoteName(context, name);
    const what = `cannot remove ${quoted}`;
    const entry = options.force ? context.find(name, false) : attempt(what, () => context.stat(name, false));
    if (!entry) return;
    const isFolder = entry.kind === "directory";
    if (isFolder && !options.recursive && !options.emptyFolders) fail(`${what}: Is a directory`);
    if (isFolder && options.recursive) {
      if (/^\.\.?$/.test(baseName(name))) fail(`refusing to remove '.' or '..' directory: skipping ${quoted}`);
      if (context.files.realPath(context.path(name)) === "/")
        fail(`it is dangerous to operate recursively on ${quoted}`);
      const names = attempt(what, () => context.list(name));
      if (yield* forEach(context, names, (child) => remove(pathIn(name, child)))) fail("");
    }
    // With a slash behind it, a link to a folder is emptied but stays.
    if (options.force && context.find(trimSlashes(name), false)?.kind !== entry.kind) return;
    attempt(what, () => context.files.remove(context.path(trimSlashes(name)), isFolder));
    if (options.verbose) context.print(`removed ${isFolder ? "directory " : ""}${quoted}\n`);
  }
  return forEach(context, operands, (name) => remove(name.replace(/(?<=[^/]\/)\/+$/, "")));
};
