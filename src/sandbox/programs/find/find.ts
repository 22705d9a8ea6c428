import type { Bytes } from "../../system/bytes.js";
import type { Program } from "../../system/context.js";
import type { Task } from "../../system/scheduler.js";
import { attempt, fail, lack, quoteValue } from "../gnu/messages.js";
import { forEach } from "../gnu/operands.js";
import { pathIn, statIfPresent } from "../gnu/paths.js";
import { holds, readExpression } from "./expression.js";
import type { Search, Visit } from "./search.js";

/** Walks folders, and tests and acts on each file. It takes the names in a folder in byte order. */
export const find: Program = function* (context) {
  const search: Search = {
    context,
    followsBelow: 0,
    minDepth: 0,
    maxDepth: Infinity,
    isDepthFirst: false,
    regexType: "emacs",
    // The clock is read in whole milliseconds, and a file's time may be finer.
    originMs: context.now() + 1,
    hasAction: false,
    hasQuit: false,
    status: 0,
    finishers: [],
  };
  const words = [...context.args];
  while (/^-[HLP]$/.test(words[0] ?? ""))
    search.followsBelow = { "-L": Infinity, "-H": 1 }[words.shift() as string] ?? 0;
  if (/^-(D$|O)/.test(words[0] ?? "")) lack(`find ${words[0]}`);
  if (words[0] === "--") words.shift();
  const end = words.findIndex((word) => /^(-.|[(!]$)/s.test(word));
  const starts = words.splice(0, end < 0 ? words.length : end);
  const test = readExpression(search, words);
  if (["-delete", "-prune"].every((word) => words.includes(word)) && !words.includes("-depth")) {
    fail("The -delete action automatically turns on -depth, but -prune does nothing when -depth is in effect.");
  }

  function* apply(visit: Visit): Task {
    if (search.hasQuit || visit.depth < search.minDepth) return;
    if ((yield* holds(test, visit)) && !search.hasAction && !search.hasQuit) context.print(`${visit.path}\n`);
  }
  /** `above` has the inode numbers of the folders on the way. */
  function* walk(path: Bytes, start: Bytes, above: number[]): Task<number> {
    if (search.hasQuit) return 0;
    const depth = above.length;
    const onFile = <T>(action: () => T) => attempt(quoteValue(context, path), action);
    const entry = onFile(
      () => (depth < search.followsBelow && statIfPresent(context, path)) || context.stat(path, false),
    );
    if (above.includes(entry.inode) && depth < search.followsBelow)
      fail(`File system loop detected at ${quoteValue(context, path)}.`);
    const visit: Visit = { path, start, depth, entry };
    if (!search.isDepthFirst) yield* apply(visit);
    let status = 0;
    if (entry.kind === "directory" && depth < search.maxDepth && !visit.isPruned && !search.hasQuit) {
      const inside = [...above, entry.inode];
      status = yield* forEach(
        context,
        onFile(() => context.list(path)),
        (name) => walk(pathIn(path, name), start, inside),
      );
    }
    if (search.isDepthFirst) yield* apply(visit);
    return status;
  }
  const status = yield* forEach(context, starts.length > 0 ? starts : ["."], (start) => walk(start, start, []));
  for (const finish of search.finishers) yield* finish();
  return status || search.status;
};
