// find's tests and options.

import type { Bytes } from "../../system/bytes.js";
import { compileWildcard } from "../../system/wildcard.js";
import { momentOf } from "../date/format.js";
import { parseDate } from "../date/parse.js";
import { zoneOf } from "../date/zone.js";
import { sizeOf } from "../gnu/facts.js";
import { attempt, fail, lack, quoteValue } from "../gnu/messages.js";
import { KIND_LETTERS, parseMode } from "../gnu/modes.js";
import { baseName, linkTarget } from "../gnu/paths.js";
import { regexIn } from "../gnu/patterns.js";
import { order } from "../gnu/version-order.js";
import type { Search, Test } from "./search.js";

/** Makes a test or an action from its arguments, which `next` gives one by one. */
export type Primary = (search: Search, next: () => Bytes, word: string) => Test;

/** Makes a table from rows that each list their spellings. */
export function primaries(rows: Record<string, Primary>): Map<string, Primary> {
  return new Map(Object.entries(rows).flatMap(([words, read]) => words.split(" ").map((word) => [word, read])));
}

const DAY_MS = 86_400_000;
const UNITS: Record<string, number> = { b: 512, c: 1, w: 2, k: 1024, M: 1024 ** 2, G: 1024 ** 3 };

const invalid = (text: Bytes, word: string) => fail(`invalid argument \`${text}' to \`${word}'`);

/** An option holds for every file. */
function option(apply: (...args: Parameters<Primary>) => unknown): Primary {
  return (...args) => {
    apply(...args);
    return () => true;
  };
}

/** By their spellings. */
export const TESTS = primaries({
  "-name -iname -path -ipath -wholename -iwholename -lname -ilname"({ context }, next, word) {
    const pattern = compileWildcard(next(), { utf8: context.utf8, ignoreCase: word[1] === "i" }, context.meter);
    if (word.includes("lname"))
      return ({ path, entry }) => entry.kind === "symlink" && pattern.matches(linkTarget(context, path));
    return /^-i?name/.test(word) ? ({ path }) => pattern.matches(baseName(path)) : ({ path }) => pattern.matches(path);
  },
  "-regex -iregex"({ context, regexType }, next, word) {
    const syntax = /extended|egrep/.test(regexType) ? "extended" : /emacs|default/.test(regexType) ? "emacs" : "basic";
    const regex = regexIn(context, next(), { syntax, anchor: "whole", ignoreCase: word === "-iregex" });
    return ({ path }) => regex.test(path);
  },
  "-type -xtype"({ context, followsBelow }, next, word) {
    const letters = next();
    if (!/^(?!.*(\w).*\1)[bcdpfls](,[bcdpfls])*$/.test(letters)) fail(`Unknown argument to ${word}: ${letters}`);
    return ({ path, entry, depth }) => {
      const { kind } = word === "-type" ? entry : (context.find(path, depth >= followsBelow) ?? entry);
      if (kind === "other" && /[bcps]/.test(letters)) lack("the types of special files in find");
      return letters.includes(KIND_LETTERS[kind]);
    };
  },
  "-empty":
    ({ context }) =>
    ({ path, entry }) =>
      entry.kind === "directory" ? context.list(path).length === 0 : entry.kind === "file" && entry.size === 0,
  "-size"(_search, next, word) {
    const text = next();
    const [, sign, count, unit] = /^([-+]?)(\d+)([bcwkMG]?)$/.exec(text) ?? invalid(text, word);
    const wanted = sign === "+" ? 1 : sign ? -1 : 0;
    return ({ entry }) => order(Math.ceil(sizeOf(entry) / (UNITS[unit || "b"] as number)), Number(count)) === wanted;
  },
  "-mtime -mmin -atime -amin -ctime -cmin"({ context, originMs }, next, word) {
    const text = next();
    const [, sign, count] = /^([-+]?)(\d+\.?\d*|\.\d+)$/.exec(text) ?? invalid(text, word);
    if (word[1] !== "m") context.run.notes.fakeValue(`find ${word}`);
    // Days are counted down to whole ones, and minutes up.
    const unit = word.endsWith("time") ? DAY_MS : 60_000;
    const limit = Number(count) * unit + (unit === DAY_MS ? (sign === "-" ? 1000 : DAY_MS) : 0);
    return ({ entry }) => {
      const age = originMs - entry.modifiedMs;
      return sign === "+" ? age > limit : age < limit && (sign === "-" || age >= limit - unit);
    };
  },
  "-newer -newermm -samefile"({ context, followsBelow }, next, word) {
    const name = next();
    const { modifiedMs, inode } = attempt(quoteValue(context, name), () => context.stat(name, followsBelow > 0));
    return ({ entry }) => (word === "-samefile" ? entry.inode === inode : entry.modifiedMs > modifiedMs);
  },
  "-newermt"({ context }, next) {
    const text = next();
    const { seconds, nanos } =
      parseDate(text, momentOf(context.now()), zoneOf(context.env.get("TZ"))) ??
      fail(`I cannot figure out how to interpret ${quoteValue(context, text)} as a date or time`);
    return ({ entry }) => entry.modifiedMs > seconds * 1000 + nanos / 1e6;
  },
  "-perm"({ context }, next) {
    const text = next();
    const change =
      (/^\+\d/.test(text) ? undefined : parseMode(text.replace(/^[-/]/, ""), 0)) ??
      fail(`invalid mode ${quoteValue(context, text)}`);
    return ({ entry: { mode, kind } }) => {
      const bits = change(0, kind === "directory");
      return text[0] === "/" ? !bits || (mode & bits) > 0 : (text[0] === "-" ? mode & bits : mode) === bits;
    };
  },
  "-readable -writable -executable":
    ({ context }, _next, word) =>
    ({ path }) =>
      ((context.find(path)?.mode ?? 0) & (word === "-readable" ? 0o444 : word === "-writable" ? 0o222 : 0o111)) > 0,
  "-false": () => () => false,
  "-prune": () => (visit) => {
    visit.isPruned = true;
    return true;
  },
  "-quit": (search) => () => {
    search.hasQuit = true;
    return true;
  },

  "-true -xdev -mount -noleaf -nowarn -warn -ignore_readdir_race -noignore_readdir_race": option(() => {}),
  "-depth -d": option((search) => Object.assign(search, { isDepthFirst: true })),
  "-follow": option((search) => Object.assign(search, { followsBelow: Infinity })),
  "-maxdepth -mindepth": option((search, next, word) => {
    const text = next();
    if (!/^\d+$/.test(text))
      fail(`Expected a positive decimal integer argument to ${word}, but got ${quoteValue(search.context, text)}`);
    search[word === "-maxdepth" ? "maxDepth" : "minDepth"] = Number(text);
  }),
  "-regextype": option((search, next) => {
    const type = next();
    if (/awk$|minimal/.test(type)) lack(`find -regextype ${type}`);
    const isKnown = /^(findutils-default|emacs|s?ed|e?grep|posix-(basic|extended|egrep))$/.test(type);
    search.regexType = isKnown ? type : fail(`Unknown regular expression type ${quoteValue(search.context, type)}`);
  }),
  "-daystart": option((search) => {
    const { context } = search;
    search.originMs =
      (parseDate("00:00", momentOf(context.now()), zoneOf(context.env.get("TZ")))?.seconds ?? 0) * 1000 + DAY_MS;
  }),
});
