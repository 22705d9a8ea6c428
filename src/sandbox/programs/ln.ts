import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { makeLink } from "./gnu/attributes.js";
import { DESTINATION_OPTIONS, destinations } from "./gnu/destinations.js";
import { attempt, fail, quoteName, showName } from "./gnu/messages.js";
import { forEach } from "./gnu/operands.js";
import { baseName, canonicalPath, folderName, relativePath } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    ...DESTINATION_OPTIONS,
    symbolic: "-s --symbolic",
    force: "-f --force",
    noFollow: "-n --no-dereference",
    relative: "-r --relative",
    physical: "-P --physical",
  },
  lacking: "-b -d -F -i -L -S --backup --directory --interactive --logical --suffix",
});

/** Makes links. */
export const ln: Program = (context) => {
  const { options, operands } = parse(context);
  const { symbolic } = options;
  if (options.relative && !symbolic) fail("cannot do --relative without --symbolic");
  if (operands.length === 1 && options.folder === undefined && !options.noFolder) operands.push(".");
  return forEach(context, destinations(context, options, operands, !options.noFollow), ([from, to]) => {
    const quotedTo = quoteName(context, to);
    const source = symbolic
      ? undefined
      : attempt(`failed to access ${quoteName(context, from)}`, () => context.stat(from, false));
    if (source?.kind === "directory") fail(`${showName(context, from)}: hard link not allowed for directory`);
    const canonical = (name: Bytes) => canonicalPath(context, name, "none");
    const text = options.relative && from ? relativePath(canonical(folderName(to)), canonical(from)) : from;
    const target = options.force ? context.find(to, false) : undefined;
    if (target?.kind === "directory") fail(`${showName(context, to)}: cannot overwrite directory`);
    const isSame = target && target.inode === (source ?? context.find(from))?.inode && baseName(from) === baseName(to);
    if (isSame) fail(`${quoteName(context, from)} and ${quotedTo} are the same file`);
    attempt(`failed to create ${symbolic ? "symbolic" : "hard"} link ${quotedTo}`, () =>
      makeLink(context, to, text, target !== undefined, !symbolic),
    );
    if (options.verbose) context.print(`${quotedTo} ${symbolic ? "->" : "=>"} ${quoteName(context, text)}\n`);
  });
};
