import type { Entry } from "../files/entry.js";
import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Task } from "../system/scheduler.js";
import { makeFolder, makeLink, setMode, setModified } from "./gnu/attributes.js";
import { assertSameKind, DESTINATION_OPTIONS, destinations, existing } from "./gnu/destinations.js";
import { attempt, fail, lack, quoteName } from "./gnu/messages.js";
import { eachChunk, forEach } from "./gnu/operands.js";
import { canonicalPath, linkTarget, pathIn } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    ...DESTINATION_OPTIONS,
    archive: "-a --archive",
    recursive: "-r -R --recursive",
    keep: "-p",
    keepNamed: "--preserve =?",
    force: "-f --force",
    noClobber: "-n --no-clobber",
    update: "-u --update",
    always: "-L --dereference",
    operands: "-H",
    never: "-P -d --no-dereference",
  },
  lacking: `-b -i -l -s -S -x -Z --attributes-only --backup --copy-contents --interactive --link --no-preserve --parents
    --reflink --remove-destination --sparse --strip-trailing-slashes --symbolic-link --suffix --one-file-system --context`,
});

/** Copies files and folders. */
export const cp: Program = (context) => {
  const { options, operands, given } = parse(context);
  if (options.keepNamed) lack(`cp --preserve=${options.keepNamed}`);
  const isRecursive = options.recursive ?? options.archive;
  const keeps = (options.keep ?? options.archive ?? options.keepNamed) !== undefined;
  const links =
    given.findLast(({ key }) => /^(archive|always|operands|never)$/.test(key))?.key ??
    (isRecursive ? "never" : "always");
  const created = new Set<Bytes>();

  /** `above` has the folders that are being copied, as inode numbers. */
  function* copy(from: Bytes, to: Bytes, above: number[]): Task<number> {
    const [quotedFrom, quotedTo] = [quoteName(context, from), quoteName(context, to)];
    const follows = links === "always" || (links === "operands" && above.length === 0);
    const source = attempt(`cannot stat ${quotedFrom}`, () => context.stat(from, follows));
    const [isFolder, isLink] = [source.kind === "directory", source.kind === "symlink"];
    if (isFolder && !isRecursive) fail(`-r not specified; omitting directory ${quotedFrom}`);
    const target = existing(context, to, !isFolder && !isLink);
    if (target && !isFolder && options.noClobber) return 0;
    const isSame = (entry?: Entry) => entry?.kind !== "other" && entry?.inode === target?.inode;
    if (target && (isSame(source) || (isLink && isSame(context.find(from)))))
      fail(`${quotedFrom} and ${quotedTo} are the same file`);
    if (target && !isFolder && options.update && target.modifiedMs >= source.modifiedMs) return 0;
    assertSameKind(context, from, source, to, target);
    if (!isFolder && created.has(to)) fail(`will not overwrite just-created ${quotedTo} with ${quotedFrom}`);
    const announce = () => options.verbose && context.print(`${quotedFrom} -> ${quotedTo}\n`);
    const newMode = source.mode & 0o777 & ~context.inherited.umask;
    let status = 0;
    if (isFolder) {
      if (above.includes(source.inode)) fail(`cannot copy cyclic symbolic link ${quotedFrom}`);
      const [outer, inner] = [from, to].map((name) => pathIn(canonicalPath(context, name, "none"), ""));
      if (inner?.startsWith(outer ?? "")) lack("copying a folder into itself with cp");
      if (!target) attempt(`cannot create directory ${quotedTo}`, () => makeFolder(context, to, newMode));
      if (!target) announce();
      const inside = [...above, source.inode];
      status = yield* forEach(context, context.list(from), (name) =>
        copy(pathIn(from, name), pathIn(to, name), inside),
      );
    } else if (isLink) {
      announce();
      attempt(`cannot create symbolic link ${quotedTo}`, () =>
        makeLink(context, to, linkTarget(context, from), target !== undefined),
      );
      return 0;
    } else {
      announce();
      if (!target && context.find(to, false)) fail(`not writing through dangling symlink ${quotedTo}`);
      const reader = attempt(`cannot open ${quotedFrom} for reading`, () => context.open(from === "-" ? "./-" : from));
      const writer = attempt(`cannot create regular file ${quotedTo}`, () => context.create(to));
      yield* eachChunk(reader, (chunk) => writer.write(chunk));
      reader.close();
      writer.close();
      if (!target && source.kind === "file") setMode(context, to, newMode);
      if (above.length === 0) created.add(to);
    }
    if (keeps && target?.kind !== "other") {
      setMode(context, to, source.mode);
      setModified(context, to, source.modifiedMs);
    }
    return status;
  }
  const done = new Set<Bytes>();
  return forEach(context, destinations(context, options, operands), ([from, to]) => {
    if (!done.has(from) || !context.find(to)) return done.add(from) && copy(from, to, []);
    context.warn(`warning: source file ${quoteName(context, from)} specified more than once`);
  });
};
