import { FileError } from "../files/errors.js";
import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { assertSameKind, DESTINATION_OPTIONS, destinations, existing } from "./gnu/destinations.js";
import { attempt, fail, quoteName } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";
import { baseName, trimSlashes } from "./gnu/paths.js";

const parse = defineOptions({
  options: { ...DESTINATION_OPTIONS, force: "-f --force", noClobber: "-n --no-clobber", update: "-u --update" },
  lacking: "-b -i -S -Z --backup --interactive --strip-trailing-slashes --suffix --context",
});

/** Moves or renames files and folders. */
export const mv: Program = (context) => {
  const { options, operands, given } = parse(context);
  const keepsTarget = given.findLast(({ key }) => key === "force" || key === "noClobber")?.key === "noClobber";
  const created = new Set<Bytes>();
  return forEach(context, destinations(context, options, operands), ([from, to]) => {
    const [quotedFrom, quotedTo] = [quoteName(context, from), quoteName(context, to)];
    if (keepsTarget && context.find(trimSlashes(from), false) && context.find(trimSlashes(to), false)) return;
    const source = attempt(`cannot stat ${quotedFrom}`, () => context.stat(from, false));
    const target = existing(context, to, false);
    const isFolder = source.kind === "directory";
    if (target && [source.inode, context.find(from)?.inode].includes(target.inode))
      fail(`${quotedFrom} and ${quotedTo} are the same file`);
    if (target && !isFolder && options.update && target.modifiedMs >= source.modifiedMs) return;
    assertSameKind(context, from, source, to, target);
    if (created.has(to) && !isFolder) fail(`will not overwrite just-created ${quotedTo} with ${quotedFrom}`);
    attempt(`cannot move ${quotedFrom} to ${quotedTo}`, () => {
      if ([from, to].some((name) => /^\.\.?$/.test(baseName(name)))) throw new FileError("EBUSY");
      const isLinkWithSlash = (name: Bytes) =>
        name.endsWith("/") && context.find(trimSlashes(name), false)?.kind === "symlink";
      if ((to.endsWith("/") && !isFolder) || [from, to].some(isLinkWithSlash)) throw new FileError("ENOTDIR");
      context.files.rename(context.path(trimSlashes(from)), context.path(trimSlashes(to)));
    });
    created.add(to);
    if (options.verbose) context.print(`renamed ${quotedFrom} -> ${quotedTo}\n`);
  });
};
