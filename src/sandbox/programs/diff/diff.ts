import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";
import { changeCase } from "../../system/bytes.js";
import type { Context, Program } from "../../system/context.js";
import { defineOptions } from "../../system/options.js";
import type { Task } from "../../system/scheduler.js";
import { compileWildcard } from "../../system/wildcard.js";
import { momentOf } from "../date/format.js";
import { BLOCK_BYTES, FULL_TIME, formatTime } from "../gnu/facts.js";
import { attempt, escapeByte, expectOperands, fail, lack, misuse, showName } from "../gnu/messages.js";
import { forEach, LINE_BYTES, openInput, printAll } from "../gnu/operands.js";
import { baseName, pathIn } from "../gnu/paths.js";
import { type Change, compareLines, TooDifferent } from "./compare.js";
import { FORMATS, hunksOf } from "./hunks.js";

const parse = defineOptions({
  options: {
    normal: "--normal",
    unified: "-u",
    unifiedLines: "-U =",
    unifiedLong: "--unified =?",
    context: "-c",
    contextLines: "-C =",
    contextLong: "--context =?",
    brief: "-q --brief",
    reportSame: "-s --report-identical-files",
    recursive: "-r --recursive",
    absentIsEmpty: "-N --new-file",
    exclude: "-x --exclude =",
    label: "-L --label =",
    text: "-a --text",
    ignoreCase: "-i --ignore-case",
    allSpace: "-w --ignore-all-space",
    spaceChange: "-b --ignore-space-change",
    trailingSpace: "-Z --ignore-trailing-space",
    blankLines: "-B --ignore-blank-lines",
    stripReturns: "--strip-trailing-cr",
    color: "--color =?",
  },
  lacking: `-d -D -e -E -f -F -h -H -I -l -n -p -P -S -t -T -v -W -X -y -0 -1 -2 -3 -4 -5 -6 -7 -8 -9 --ed --rcs --side-by-side
    --width --left-column --suppress-common-lines --show-c-function --show-function-line --expand-tabs --initial-tab --tabsize
    --suppress-blank-empty --paginate --no-dereference --unidirectional-new-file --ignore-file-name-case --exclude-from
    --no-ignore-file-name-case --starting-file --from-file --to-file --ignore-tab-expansion --ignore-matching-lines --ifdef
    --line-format --old-line-format --new-line-format --unchanged-line-format --old-group-format --new-group-format
    --changed-group-format --unchanged-group-format --minimal --horizon-lines --speed-large-files --palette --binary`,
  usageStatus: 2,
});

type Options = ReturnType<typeof parse>["options"];
type Pair<T> = [T, T];

/** GNU diff looks for a NUL byte only in the first block of a file. */
const isBinary = (text: Bytes) => text.slice(0, BLOCK_BYTES).includes("\0");

/** The text by which a line is compared. */
function keyOf(line: Bytes, { allSpace, spaceChange, trailingSpace, ignoreCase }: Options): Bytes {
  let key = line;
  if (allSpace) key = key.replace(/[\t-\r ]+/g, "");
  else if (spaceChange || trailingSpace) {
    key = key.replace(/[\t-\r ]+/g, (run, at) => (at + run.length === line.length ? "" : spaceChange ? " " : run));
  }
  return ignoreCase ? changeCase(key, "lower", false) : key;
}

function linesOf(context: Context, text: Bytes): Bytes[] {
  const lines: Bytes[] = [];
  for (const [line] of text.matchAll(/[^\n]*\n|[^\n]+/g)) {
    context.step(4);
    context.meter.allow(lines.push(line) * LINE_BYTES * 4);
  }
  return lines;
}

function changesOf(context: Context, files: Pair<Bytes[]>, options: Options, horizon: number): Change[] {
  try {
    return compareLines(
      files,
      (line) => keyOf(line, options),
      horizon,
      (steps) => context.step(steps),
    );
  } catch (error) {
    if (error instanceof TooDifferent) lack("diff for files that differ in many thousands of lines");
    throw error;
  }
}

/** Prints how two files or two folders differ. */
export const diff: Program = function* (context) {
  const { options, operands, given } = parse(context);
  if (options.color === "always") lack("diff --color=always");
  const valuesOf = (wanted: string) => given.filter(({ key }) => key === wanted).map(({ value = "" }) => value);
  const styles = given.filter(({ key }) => /^(normal|unified|context)/.test(key));
  const [style = "normal", other] = new Set(
    styles.map(({ key }) => key.replace(/[A-Z].*/, "") as keyof typeof FORMATS),
  );
  if (other) misuse(context, "conflicting output style options", 2);
  const lengths = styles.map(({ value = "3" }) =>
    /^\d*$/.test(value) ? Number(value) : misuse(context, `invalid context length '${value}'`, 2),
  );
  const length = style === "normal" ? 0 : Math.max(...lengths);
  const labels = valuesOf("label");
  if (labels.length > 2) fail("too many file label options", 2);
  expectOperands(context, operands, 2, 2, 2);
  const excluded = valuesOf("exclude").map((pattern) => compileWildcard(pattern, context, context.meter));
  const switches = context.args.filter((arg) => !operands.includes(arg)).map((arg) => ` ${showName(context, arg)}`);
  const isExact = !(
    options.allSpace ??
    options.spaceChange ??
    options.trailingSpace ??
    options.ignoreCase ??
    options.blankLines
  );

  function* compareFiles(names: Pair<Bytes>, entries: (Entry | undefined)[], isInFolder: boolean): Task<number> {
    const texts: Bytes[] = [];
    for (const [side, name] of names.entries()) {
      // A file is the same as itself, and is not read.
      const reader = names[0] === names[1] ? undefined : entries[side] && openInput(context, name, 2);
      texts.push(reader ? yield* reader.all() : "");
      reader?.close();
    }
    context.hold(-texts.reduce((sum, text) => sum + text.length, 0));
    const areBinary = !options.text && texts.some(isBinary);
    const [first = "", second = ""] =
      options.stripReturns && !areBinary ? texts.map((text) => text.replaceAll("\r\n", "\n")) : texts;
    const verdict = (noun: string, state: string) =>
      context.print(`${noun} ${labels[0] ?? names[0]} and ${labels[1] ?? names[1]} ${state}\n`);
    const needsLines = first !== second && !areBinary && !(options.brief && isExact);
    const files: Pair<Bytes[]> = needsLines ? [linesOf(context, first), linesOf(context, second)] : [[], []];
    const isIgnored = ({ from, to }: Change) =>
      options.blankLines === true &&
      files.every((lines, side) =>
        lines.slice(from[side], to[side]).every((line) => /^\n?$/.test(keyOf(line, options))),
      );
    const hunks = hunksOf(files, changesOf(context, files, options, length), length, isIgnored);
    if (needsLines ? hunks.length === 0 : first === second) {
      if (options.reportSame) verdict("Files", "are identical");
      return 0;
    }
    if (options.brief || areBinary) {
      verdict(options.brief ? "Files" : "Binary files", "differ");
      return 1;
    }
    const shown = names.map(
      (name, side) =>
        labels[side] ??
        (/[^!#-[\]-\xff]/.test(name) ? `"${name.replace(/["\\]/g, "\\$&").replace(/[^ -\xff]/g, escapeByte)}"` : name),
    );
    if (isInFolder) context.print(`diff${switches.join("")} ${shown.join(" ")}\n`);
    for (const [side, mark] of style === "normal"
      ? []
      : (style === "unified" ? ["---", "+++"] : ["***", "---"]).entries()) {
      const format = style === "context" && !context.utf8 ? "%a %b %e %T %Y" : FULL_TIME;
      const time =
        labels[side] === undefined ? `\t${formatTime(context, format, momentOf(entries[side]?.modifiedMs ?? 0))}` : "";
      context.print(`${mark} ${shown[side]}${time}\n`);
    }
    for (const hunk of hunks) yield* printAll(context, [FORMATS[style](files, hunk)], "");
    return 1;
  }

  function* compare(names: Pair<Bytes>, depth: number): Task<number> {
    const paths = names.map((name) => (name === "-" ? "/dev/stdin" : name));
    const mayBeAbsent = options.absentIsEmpty && paths.some((path) => context.find(path));
    const entries: (Entry | undefined)[] = [];
    const failed = yield* forEach(context, paths, (path) => {
      entries.push(mayBeAbsent && !context.find(path, false) ? undefined : attempt(path, () => context.stat(path), 2));
    });
    if (failed) return failed;
    const areFolders = entries.map((entry, side) => (entry ?? entries[1 - side])?.kind === "directory");
    if (!areFolders.includes(true)) return yield* compareFiles(names, entries, depth > 0);
    if (areFolders.includes(false) && depth === 0) {
      if (names.includes("-")) fail("cannot compare '-' to a directory", 2);
      const inside = names.map((name, side) =>
        areFolders[side] ? pathIn(name, baseName(names[1 - side] as Bytes)) : name,
      );
      if (inside.some((name) => context.find(name)?.kind === "directory"))
        lack("diff of a file with a folder of its name");
      return yield* compare(inside as Pair<Bytes>, 0);
    }
    if (areFolders.includes(false)) {
      const kindOf = (side: number) =>
        areFolders[side] ? "directory" : `regular ${entries[side]?.size ? "" : "empty "}file`;
      context.print(`File ${names[0]} is a ${kindOf(0)} while file ${names[1]} is a ${kindOf(1)}\n`);
      return 1;
    }
    if (depth > 0 && !options.recursive) {
      context.print(`Common subdirectories: ${names.join(" and ")}\n`);
      return 0;
    }
    const lists = names.map((name, side) => new Set(entries[side] ? context.list(name) : []));
    const all = [...new Set(lists.flatMap((list) => [...list]))].sort();
    return yield* forEach(context, all, function* (name) {
      if (excluded.some((pattern) => pattern.matches(name))) return 0;
      const absent = lists.findIndex((list) => !list.has(name));
      if (absent < 0 || options.absentIsEmpty)
        return yield* compare([pathIn(names[0], name), pathIn(names[1], name)], depth + 1);
      context.print(`Only in ${names[1 - absent]}: ${name}\n`);
      return 1;
    });
  }
  return yield* compare(operands as Pair<Bytes>, 0);
};
