import { PatternError, Regex, type RegexOptions } from "../../patterns/regex.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import { defineOptions } from "../../system/options.js";
import type { Task } from "../../system/scheduler.js";
import { NullStream } from "../../system/streams.js";
import { compileWildcard } from "../../system/wildcard.js";
import { printVersion } from "../gnu/version.js";

const parse = defineOptions({
  options: {
    grep: "-G --basic-regexp",
    egrep: "-E --extended-regexp",
    fixed: "-F --fixed-strings --fixed-regexp",
    perl: "-P --perl-regexp",
    pattern: "-e --regexp =",
    file: "-f --file =",
    ignoreCase: "-i -y --ignore-case",
    keepCase: "--no-ignore-case",
    word: "-w --word-regexp",
    line: "-x --line-regexp",
    nullData: "-z --null-data",
    noMessages: "-s --no-messages",
    invert: "-v --invert-match",
    most: "-m --max-count =",
    offset: "-b --byte-offset",
    number: "-n --line-number",
    lineBuffered: "--line-buffered",
    withName: "-H --with-filename",
    noName: "-h --no-filename",
    label: "--label =",
    only: "-o --only-matching",
    quiet: "-q --quiet --silent",
    binary: "--binary-files =",
    text: "-a --text",
    "without-match": "-I",
    folders: "-d --directories =",
    devices: "-D --devices =",
    recurse: "-r --recursive",
    follow: "-R --dereference-recursive",
    include: "--include =",
    exclude: "--exclude =",
    excludeFrom: "--exclude-from =",
    excludeFolder: "--exclude-dir =",
    unmatched: "-L --files-without-match",
    matched: "-l --files-with-matches",
    count: "-c --count",
    nullAfterName: "-Z --null",
    before: "-B --before-context =",
    after: "-A --after-context =",
    around: "-C --context =",
    separator: "--group-separator =",
    noSeparator: "--no-group-separator",
    color: "--color --colour =?",
    version: "-V --version",
    ignored: "-U --binary",
    ...Object.fromEntries([..."0123456789"].map((digit) => [digit, `-${digit}`])),
  },
  lacking: "-T --initial-tab -u --unix-byte-offsets -X",
  usageStatus: 2,
});

type Given = ReturnType<typeof parse>["given"];

/** What grep's command line asks for. */
export type Settings = ReturnType<typeof settingsOf> extends Task<infer T> ? T : never;

function refuse(message: string): never {
  throw new Failure(message, 2);
}

function integer(text: Bytes | undefined, refusal: string, mayBeNegative = false): number | undefined {
  if (text === undefined) return undefined;
  return /^[\t-\r ]*[-+]?\d+$/.test(text) && (mayBeNegative || Number(text) >= 0) ? Number(text) : refuse(refusal);
}

const contextLength = (text: Bytes | undefined) => integer(text, `${text}: invalid context length argument`);

/** The value of `-C`, or the digits of `-NUM`, whichever came last. */
function around(given: Given, args: readonly Bytes[]): Bytes | undefined {
  let [value, digits]: [Bytes | undefined, string] = [undefined, ""];
  for (const each of given) {
    const isOneNumber = args.some((arg) => arg.startsWith("-") && arg.includes(digits + each.key));
    digits = /^\d$/.test(each.key) ? (isOneNumber ? digits : "") + each.key : "";
    if (digits || each.key === "around") value = digits || each.value;
  }
  return value;
}

function* linesOf(context: Context, name: Bytes): Task<Bytes[]> {
  try {
    const reader = context.open(name);
    const text = yield* reader.all();
    reader.close();
    return text ? text.replace(/\n$/, "").split("\n") : [];
  } catch (error) {
    refuse(`${name}: ${reasonOf(error)}`);
  }
}

/** Tells which files or folders to leave out. The last rule that fits decides. */
function exclusion(context: Context, rules: [wildcard: Bytes, excludes: boolean][]) {
  const compiled = rules.map(([wildcard, excludes]) => ({
    wildcard: compileWildcard(wildcard, context, context.meter),
    excludes,
  }));
  return (name: Bytes): boolean => {
    const endings = name.split("/").map((_, index, parts) => parts.slice(index).join("/"));
    const rule = compiled.findLast(({ wildcard }) => endings.some((ending) => ending && wildcard.matches(ending)));
    return rule?.excludes ?? compiled[0]?.excludes === false;
  };
}

function compile(context: Context, patterns: Bytes[], options: RegexOptions): Regex {
  if (options.syntax === "perl" && patterns.length > 1) refuse("the -P option only supports a single pattern");
  try {
    const regex = new Regex(patterns, options, context.meter);
    const { warnings, perlism } = regex.facts;
    for (const warning of warnings) context.warn(`warning: ${warning}`);
    if (perlism) {
      const text = `A pattern for grep has ${perlism}. GNU grep and the sandbox give that Perl's meaning only with -P, and macOS's grep always does.`;
      context.run.notes.warn("perl-pattern", text);
    }
    return regex;
  } catch (error) {
    throw error instanceof PatternError ? new Failure(error.message, 2) : error;
  }
}

/** Reads the command line, and the files that it names for patterns and exclusions. */
export function* settingsOf(context: Context) {
  const { options, given, operands } = parse(context);
  if (options.version) throw new Failure("", printVersion(context, "GNU grep 3.8"));
  const last = (...keys: Given[0]["key"][]) => given.findLast(({ key }) => keys.includes(key));
  const syntaxes = (["grep", "egrep", "fixed", "perl"] as const).filter((syntax) => options[syntax]);
  if (syntaxes.length > 1) refuse("conflicting matchers specified");
  if (!/^(|never|no|none|auto|tty|if-tty)$/i.test(options.color ?? ""))
    throw new Unsupported(`grep --color=${options.color}`);

  let patterns: Bytes[] = [];
  const files: [Bytes, boolean][] = [];
  const folders: [Bytes, boolean][] = [];
  for (const { key, value = "" } of given) {
    if (key === "pattern") patterns = patterns.concat(value.split("\n"));
    if (key === "file") patterns = patterns.concat(yield* linesOf(context, value));
    if (key === "include" || key === "exclude") files.push([value, key === "exclude"]);
    if (key === "excludeFolder") folders.push([value.replace(/(?<=[^/])\/+$/, ""), true]);
    if (key === "excludeFrom")
      for (const line of yield* linesOf(context, value))
        files.push([line.replace(/(?<![\t-\r ])[\t-\r ]+$/, ""), true]);
  }
  if (!last("pattern", "file")) {
    patterns =
      operands.shift()?.split("\n") ?? refuse("no pattern was given\nUsage: grep [OPTION]... PATTERNS [FILE]...");
  }
  patterns = [...new Set(patterns)];

  const binaryOption = last("binary", "text", "without-match");
  const binary = binaryOption?.value ?? binaryOption?.key ?? "binary";
  if (!/^(binary|text|without-match)$/.test(binary)) refuse("unknown binary-files type");
  const folderOption = last("folders", "recurse", "follow");
  const actions = ["read", "recurse", "skip"].filter((action) =>
    action.startsWith(folderOption ? (folderOption.value ?? "recurse") : "read"),
  );
  if (actions.length !== 1) throw new Failure(`invalid argument '${folderOption?.value}' for '--directories'`);
  if (!/^(read|skip)$/.test(options.devices ?? "read")) refuse("unknown devices method");

  const most = integer(options.most, "invalid max count", true) ?? -1;
  const bothSides = contextLength(around(given, context.args));
  const [before, after] = [contextLength(options.before) ?? bothSides, contextLength(options.after) ?? bothSides];
  const isSilent = options.quiet || context.stdout.stream instanceof NullStream;
  const list = isSilent ? undefined : last("matched", "unmatched")?.key;
  const anchor = options.line ? "whole" : options.word && "word";
  const selectsNothing = options.invert ? !anchor && patterns.length === 1 && !patterns[0] : patterns.length === 0;
  const ignoreCase = last("ignoreCase", "keepCase")?.key === "ignoreCase";
  const naming = last("withName", "noName");
  const separator = last("separator", "noSeparator");
  return {
    options,
    operands,
    regex: compile(context, patterns, {
      syntax: syntaxes[0] ?? "grep",
      utf8: context.utf8,
      ignoreCase,
      anchor,
      dollarEndOnly: true,
    }),
    hasNothingToDo: (most === 0 || selectsNothing) && list !== "unmatched",
    /** What is printed for each file. */
    output: isSilent ? "nothing" : (list ?? (options.count ? "count" : "lines")),
    most: most < 0 ? Infinity : most,
    before: before ?? 0,
    after: after ?? 0,
    /** The line between groups of lines, if there is one. */
    separator: (before ?? after) === undefined ? undefined : separator ? separator.value : "--",
    showsNames: naming && naming.key === "withName",
    binary,
    folders: actions[0],
    excludesFile: exclusion(context, files),
    excludesFolder: exclusion(context, folders),
  };
}
