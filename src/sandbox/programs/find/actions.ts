// find's actions.
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { reasonOf } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { momentOf } from "../date/format.js";
import { pad } from "../format/number.js";
import { diskBytes, formatTime, sizeOf, USER, USER_ID } from "../gnu/facts.js";
import { fail, lack, quoteValue, unescaped } from "../gnu/messages.js";
import { KIND_LETTERS, modeText } from "../gnu/modes.js";
import { baseName, canonicalPath, folderName, linkTarget, trimSlashes } from "../gnu/paths.js";
import { COMMAND_BYTES } from "../xargs.js";
import type { Search, Test, Visit } from "./search.js";
import { primaries } from "./tests.js";

function factOf(context: Context, directive: string, { path, start, depth, entry }: Visit): Bytes {
  const [letter = "", part] = directive;
  if (/[acACbgGknuU]/.test(letter)) context.run.notes.fakeValue(`find's %${letter}`);
  if (/[actACT]/.test(letter)) {
    const formats: Record<string, string> = { "@": "%s.%N0", "+": "%F+%T.%N0", S: "%S.%N0", T: "%T.%N0", X: "%T.%N0" };
    return formatTime(context, part ? (formats[part] ?? `%${part}`) : "%a %b %e %T.%N0 %Y", momentOf(entry.modifiedMs));
  }
  if (letter === "l") return entry.kind === "symlink" ? linkTarget(context, path) : "";
  if (letter === "Y")
    return entry.kind === "symlink" && !context.find(path) ? "N" : KIND_LETTERS[(context.find(path) ?? entry).kind];
  const trimmed = trimSlashes(path);
  const slash = trimmed.lastIndexOf("/");
  const facts: Record<string, Bytes | number> = {
    b: diskBytes(entry) / 512,
    d: depth,
    f: path.slice(slash + 1, trimmed.length + 1) || path,
    g: USER,
    G: USER_ID,
    h: slash < 0 ? "." : path.slice(0, slash),
    H: start,
    i: entry.inode,
    k: diskBytes(entry) / 1024,
    m: entry.mode.toString(8),
    M: modeText(entry),
    n: entry.links,
    p: path,
    P: path.slice(start.length).replace(/^\//, ""),
    s: sizeOf(entry),
    u: USER,
    U: USER_ID,
    y: KIND_LETTERS[entry.kind],
  };
  return String(facts[letter] ?? lack(`find -printf %${directive}`));
}

function printFormat({ context }: Search, format: Bytes): Test {
  const parts = [...format.matchAll(/%([-+ #]*)(\d*)(?:\.(\d*))?([ACT].|.?)|\\([0-7]{1,3}|.)|[^%\\]+|./gs)];
  if (parts.at(-1)?.[4] === "") fail("error: % at end of format string");
  return (visit) => {
    for (const [typed, flags = "", width = "", precision, directive, escaped] of parts) {
      context.step(10);
      if (escaped === "c") break;
      if (!directive) context.print(escaped ? (unescaped(escaped) ?? typed) : typed);
      else if (typed === "%%") context.print("%");
      else {
        if (/[dm%]/.test(directive) && (/[+ #]/.test(flags) || width[0] === "0" || precision))
          lack(`find -printf ${typed}`);
        context.meter.allow(Number(width));
        const fact = factOf(context, directive, visit).slice(
          0,
          precision === undefined ? undefined : Number(precision),
        );
        context.print(pad({ flags, width: Number(width), precision: undefined, type: "s" }, fact));
      }
    }
    return true;
  };
}

function execute(search: Search, next: () => Bytes, word: string): Test {
  const { context } = search;
  const words: Bytes[] = [];
  let end = next();
  for (; end !== ";" && !(end === "+" && words.at(-1)?.includes("{}")); end = next()) words.push(end);
  if (words.length === 0) fail(`invalid argument \`;' to \`${word}'`);
  /** The folder to run in, and the name that the command gets. */
  const place = (path: Bytes): [Bytes, Bytes] =>
    word === "-exec"
      ? [context.cwd, path]
      : [canonicalPath(context, folderName(path), "none"), `./${baseName(path)}${path.endsWith("/") ? "/" : ""}`];
  if (end === ";") {
    return function* ({ path }) {
      const [cwd, name] = place(path);
      context.meter.allow(name.length * words.join("").length);
      return (
        (yield* context.execute(
          words.map((each) => each.split("{}").join(name)),
          { cwd },
        )) === 0
      );
    };
  }
  if (words.pop() !== "{}" || words.some((each) => each.includes("{}"))) {
    fail(`Only one instance of {} is supported with ${word} ... +, and it must appear by itself`);
  }
  const names: Bytes[] = [];
  let [bytes, cwd] = [0, context.cwd];
  function* flush(): Task {
    if (names.length > 0 && (yield* context.execute(words.concat(names.splice(0)), { cwd })) !== 0) search.status = 1;
    bytes = words.join(" ").length + 1;
  }
  search.finishers.push(flush);
  return function* ({ path }) {
    const [folder, name] = place(path);
    if (!bytes || folder !== cwd || bytes + name.length >= COMMAND_BYTES) yield* flush();
    [bytes, cwd] = [bytes + name.length + 1, folder];
    return names.push(name) > 0;
  };
}

/** By their spellings. */
export const ACTIONS = primaries({
  "-print -print0":
    ({ context }, _next, word) =>
    ({ path }) => {
      context.print(path + (word === "-print" ? "\n" : "\0"));
      return true;
    },
  "-printf": (search, next) => printFormat(search, next()),
  "-exec -execdir": execute,
  "-delete"(search) {
    const { context } = search;
    search.isDepthFirst = true;
    return ({ path }) => {
      try {
        if (path !== ".")
          context.files.remove(context.path(trimSlashes(path)), context.stat(path, false).kind === "directory");
        return true;
      } catch (error) {
        context.warn(`cannot delete ${quoteValue(context, path)}: ${reasonOf(error)}`);
        search.status = 1;
        return false;
      }
    };
  },
});
