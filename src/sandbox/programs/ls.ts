import type { Entry } from "../files/entry.js";
import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import type { Task } from "../system/scheduler.js";
import { compileWildcard } from "../system/wildcard.js";
import { momentOf } from "./date/format.js";
import { zoneOf } from "./date/zone.js";
import { diskBytes, FULL_TIME, formatTime, sizeOf, USER } from "./gnu/facts.js";
import { attempt, lack, quoteName, showName } from "./gnu/messages.js";
import { modeText } from "./gnu/modes.js";
import { forEach, printAll } from "./gnu/operands.js";
import { linkTarget, pathIn } from "./gnu/paths.js";
import { compareVersions, order } from "./gnu/version-order.js";

const parse = defineOptions({
  options: {
    all: "-a --all",
    almostAll: "-A --almost-all",
    folderItself: "-d --directory",
    classify: "-F --classify",
    slash: "-p",
    human: "-h --human-readable",
    long: "-l",
    onePerLine: "-1",
    reverse: "-r --reverse",
    recursive: "-R --recursive",
    size: "-S",
    time: "-t",
    version: "-v",
    extension: "-X",
    follow: "-L --dereference",
    ignore: "-I --ignore =",
    foldersFirst: "--group-directories-first",
    color: "--color =?",
    fullTime: "--full-time",
    timeStyle: "--time-style =",
  },
  lacking: `-b -B -c -C -D -f -g -G -H -i -k -m -n -N -o -q -Q -s -T -u -U -w -x -Z --author --escape --block-size
    --ignore-backups --dired --file-type --format --no-group --si --dereference-command-line --hide --hyperlink
    --dereference-command-line-symlink-to-dir --indicator-style --inode --kibibytes --numeric-uid-gid --literal
    --hide-control-chars --show-control-chars --quote-name --quoting-style --size --sort --time --tabsize --width --context --zero`,
  usageStatus: 2,
});

interface Item {
  name: Bytes;
  path: Bytes;
  entry: Entry;
}

const extensionOf = ({ name }: Item) => name.slice(name.lastIndexOf(".") >>> 0);
const ORDERS = new Map<string, (left: Item, right: Item) => number>([
  ["size", (left, right) => sizeOf(right.entry) - sizeOf(left.entry)],
  ["time", (left, right) => right.entry.modifiedMs - left.entry.modifiedMs],
  ["version", (left, right) => compareVersions(left.name, right.name)],
  ["extension", (left, right) => order(extensionOf(left), extensionOf(right))],
]);
const TIME_STYLES = new Map([
  ["locale", "%b %e  %Y\n%b %e %H:%M"],
  ["full-iso", FULL_TIME],
  ["long-iso", "%F %R"],
  ["iso", "%F \n%m-%d %R"],
]);
const HALF_YEAR_MS = 15_778_476_000;

function humanSize(bytes: number, power = 0): string {
  const size = bytes / 1024 ** power;
  if (Math.ceil(size) >= 1024) return humanSize(bytes, power + 1);
  return power
    ? (size <= 9.9 ? (Math.ceil(size * 10) / 10).toFixed(1) : Math.ceil(size)) + "KMGT".charAt(power - 1)
    : String(size);
}

/** Lists files, one on each line. */
export const ls: Program = function* (context) {
  const { options, operands, given } = parse(context);
  const last = (...keys: string[]) => given.findLast(({ key }) => keys.includes(key))?.key;
  if (!/^(never|no|none|auto|tty|if-tty)$/.test(options.color ?? "no")) lack("ls --color");
  const [hidden, marks, isLong] = [last("all", "almostAll"), last("classify", "slash"), last("long", "fullTime")];
  const style =
    (last("fullTime", "timeStyle") === "fullTime" ? "full-iso" : options.timeStyle) ??
    context.env.get("TIME_STYLE") ??
    "locale";
  const [oldFormat = "", recentFormat = oldFormat] = (
    style[0] === "+" ? style.slice(1) : (TIME_STYLES.get(style) ?? lack(`ls --time-style=${style}`))
  ).split("\n");
  const ignored = given.flatMap(({ key, value = "" }) =>
    key === "ignore" ? [{ value, pattern: compileWildcard(value, context, context.meter) }] : [],
  );
  const isIgnored = (name: Bytes) =>
    ignored.some(({ value, pattern }) => (name[0] !== "." || value[0] === ".") && pattern.matches(name));
  const compare = ORDERS.get(last(...ORDERS.keys()) ?? "");
  const zone = zoneOf(context.env.get("TZ"));
  const sizeText = (bytes: number, unit = 1) => (options.human ? humanSize(bytes) : String(bytes / unit));

  const sorted = (items: Item[]) => {
    context.step(items.length * 20);
    items.sort((left, right) => (options.reverse ? -1 : 1) * (compare?.(left, right) || order(left.name, right.name)));
    const leadsToFolder = ({ path }: Item) => context.find(path)?.kind === "directory";
    return options.foldersFirst
      ? [...items.filter(leadsToFolder), ...items.filter((item) => !leadsToFolder(item))]
      : items;
  };
  const markOf = (entry: Entry | undefined) => {
    if (!marks || !entry) return "";
    if (entry.kind === "directory" || marks === "slash") return entry.kind === "directory" ? "/" : "";
    return entry.kind === "symlink" ? "@" : entry.kind === "file" && entry.mode & 0o111 ? "*" : "";
  };
  /** The columns are as wide as all of `measured` need. */
  function* lines(items: Item[], measured: Item[]): Generator<Bytes> {
    const width = isLong ? measured.reduce((most, { entry }) => Math.max(most, sizeText(sizeOf(entry)).length), 0) : 0;
    for (const { name, path, entry } of items) {
      if (!isLong) {
        yield name + markOf(entry);
        continue;
      }
      context.run.notes.fakeValue("the owners and disk usage that ls -l shows");
      const age = context.now() + 1 - entry.modifiedMs;
      const time = formatTime(
        context,
        age >= 0 && age < HALF_YEAR_MS ? recentFormat : oldFormat,
        momentOf(entry.modifiedMs),
        zone,
      );
      const end =
        entry.kind === "symlink"
          ? ` -> ${linkTarget(context, path)}${marks === "classify" ? markOf(context.find(path)) : ""}`
          : markOf(entry);
      yield `${modeText(entry)} ${entry.links} ${USER} ${USER} ${sizeText(sizeOf(entry)).padStart(width)} ${time} ${name}${end}`;
    }
  }

  let [status, gap] = [0, ""];
  function* look(names: Bytes[], folder?: Bytes): Task<Item[]> {
    const items: Item[] = [];
    const failed = yield* forEach(context, names, (name) => {
      const path = folder === undefined ? name : pathIn(folder, name);
      // A link that is named is followed if it leads to a folder, unless its own facts are asked for.
      const enters =
        folder === undefined &&
        !isLong &&
        !options.folderItself &&
        marks !== "classify" &&
        context.find(path)?.kind === "directory";
      const follows =
        enters ||
        (options.follow === true &&
          (folder === undefined || (context.find(path) ?? lack("ls -L on a broken link")) !== undefined));
      const entry = attempt(
        `cannot access ${quoteName(context, path)}`,
        () => context.stat(path, follows),
        folder === undefined ? 2 : 1,
      );
      items.push({ name, path, entry });
    });
    status = Math.max(status, failed);
    return sorted(items);
  }
  function* listFolder({ path, entry }: Item, above: number[]): Task {
    if (above.includes(entry.inode)) {
      status = 2;
      return context.warn(`${showName(context, path)}: not listing already-listed directory`);
    }
    const names = attempt(`cannot open directory ${quoteName(context, path)}`, () => context.list(path), 2);
    if (options.recursive || operands.length > 1) context.print(`${gap}${path}:\n`);
    gap = "\n";
    const shown = (hidden === "all" ? [".", "..", ...names] : names).filter(
      (name) => (hidden || name[0] !== ".") && !isIgnored(name),
    );
    const items = yield* look(shown, path);
    if (isLong)
      context.print(
        `total ${sizeText(
          items.reduce((sum, item) => sum + diskBytes(item.entry), 0),
          1024,
        )}\n`,
      );
    yield* printAll(context, lines(items, items), "\n");
    for (const item of options.recursive ? items : []) {
      if (item.entry.kind === "directory" && !/^\.\.?$/.test(item.name))
        yield* listFolder(item, [...above, entry.inode]);
    }
  }
  const items = yield* look(operands.length > 0 ? operands : ["."]);
  const isListed = ({ entry }: Item) => entry.kind === "directory" && !options.folderItself;
  const files = items.filter((item) => !isListed(item));
  yield* printAll(context, lines(files, items), "\n");
  if (files.length > 0) gap = "\n";
  for (const folder of items.filter(isListed)) yield* listFolder(folder, []);
  return status;
};
