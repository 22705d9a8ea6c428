import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { attempt, expectOperands, fail, misuse, quoteName } from "./messages.js";
import { baseName, pathIn, statIfPresent } from "./paths.js";

/** The options that say where `cp`, `mv` and `ln` put things. */
export const DESTINATION_OPTIONS = {
  folder: "-t --target-directory =",
  noFolder: "-T --no-target-directory",
  verbose: "-v --verbose",
} as const;

/** Pairs each source of `cp`, `mv` or `ln` with its destination. `follow` says whether a link to a folder is one. */
export function destinations(
  context: Context,
  options: { folder?: Bytes; noFolder?: true },
  operands: Bytes[],
  follow = true,
): [source: Bytes, destination: Bytes][] {
  const [first, second = ""] = operands;
  if (first === undefined) misuse(context, "missing file operand");
  if (options.folder === undefined && operands.length < 2) {
    misuse(context, `missing destination file operand after ${quoteName(context, first)}`);
  }
  if (options.noFolder) {
    if (options.folder !== undefined) fail("cannot combine --target-directory (-t) and --no-target-directory (-T)");
    expectOperands(context, operands, 2, 2);
    return [[first, second]];
  }
  const sources = [...operands];
  const folder = options.folder ?? sources.pop() ?? "";
  const mustBeFolder = options.folder !== undefined || sources.length > 1;
  const entry = context.find(folder, follow);
  if (entry?.kind === "directory")
    return sources.map((source) => [source, pathIn(folder, baseName(source).replace(/^\.\.$/, "."))]);
  if (!mustBeFolder) return [[first, second]];
  const what = `target ${options.folder === undefined ? "" : "directory "}${quoteName(context, folder)}`;
  fail(`${what}: ${entry ? "Not a directory" : "No such file or directory"}`);
}

/** What is at a destination, if anything. A failure other than its absence ends the work on it. */
export function existing(context: Context, name: Bytes, follow: boolean): Entry | undefined {
  return attempt(`cannot stat ${quoteName(context, name)}`, () => statIfPresent(context, name, follow));
}

/** Refuses to put a folder in the place of a file, or a file in the place of a folder. */
export function assertSameKind(
  context: Context,
  from: Bytes,
  source: Entry,
  to: Bytes,
  target: Entry | undefined,
): void {
  if (!target || (source.kind === "directory") === (target.kind === "directory")) return;
  if (target.kind === "directory") fail(`cannot overwrite directory ${quoteName(context, to)} with non-directory`);
  fail(`cannot overwrite non-directory ${quoteName(context, to)} with directory ${quoteName(context, from)}`);
}
