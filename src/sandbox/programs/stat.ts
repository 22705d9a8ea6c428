import type { Entry } from "../files/entry.js";
import type { Bytes } from "../system/bytes.js";
import type { Context, Program } from "../system/context.js";
import { defineOptions } from "../system/options.js";
import { momentOf } from "./date/format.js";
import { formatInteger, pad } from "./format/number.js";
import { BLOCK_BYTES, diskBytes, FULL_TIME, formatTime, sizeOf, USER, USER_ID } from "./gnu/facts.js";
import { attempt, expectOperands, fail, lack, quoteName, quoteValue, unescaped } from "./gnu/messages.js";
import { modeText } from "./gnu/modes.js";
import { forEach } from "./gnu/operands.js";
import { linkTarget } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    format: "-c --format =",
    printf: "--printf =",
    follow: "-L --dereference",
    fileSystem: "-f --file-system",
  },
  lacking: "-t --terse --cached",
});

const DEFAULT_FORMAT = `  Size: %-10s\tBlocks: %-10b IO Block: %-6o %F
Device: 0,%d\tInode: %-11i Links: %h
Access: (%04a/%10.10A)  Uid: (%5u/%8U)   Gid: (%5g/%8G)
Access: %x\nModify: %y\nChange: %z\n Birth: %w\n`;

/** Scripts try BSD's `stat -f FORMAT FILE` first. GNU's then describes the file system, which the script has to meet here too. */
const FILE_SYSTEM = `    ID: 0        Namelen: 255     Type: tmpfs
Block size: 4096       Fundamental block size: 4096
Blocks: Total: 0          Free: 0          Available: 0
Inodes: Total: 0          Free: 0\n`;

const KINDS = {
  file: "regular file",
  directory: "directory",
  symlink: "symbolic link",
  other: "character special file",
};
const KIND_BITS = { file: 0x8000, directory: 0x4000, symlink: 0xa000, other: 0x2000 };

function factOf(context: Context, letter: string, name: Bytes, entry: Entry): Bytes | number {
  const { kind, mode } = entry;
  if (/[bdghouwxzGUWXZ]/.test(letter)) context.run.notes.fakeValue(`stat's %${letter}`);
  if (/[xyz]/.test(letter)) return formatTime(context, FULL_TIME, momentOf(entry.modifiedMs));
  if (/[XYZ]/.test(letter)) return Math.floor(entry.modifiedMs / 1000);
  if (/[CDHLmrRtT]/.test(letter)) lack(`stat's %${letter}`);
  if (letter === "N")
    return (
      quoteName(context, name) + (kind === "symlink" ? ` -> ${quoteName(context, linkTarget(context, name))}` : "")
    );
  const facts: Record<string, Bytes | number> = {
    a: mode,
    A: modeText(entry),
    b: diskBytes(entry) / 512,
    B: 512,
    d: 1,
    f: KIND_BITS[kind] | mode,
    F: kind === "file" && entry.size === 0 ? "regular empty file" : KINDS[kind],
    g: USER_ID,
    G: USER,
    h: entry.links,
    i: entry.inode,
    n: name,
    o: BLOCK_BYTES,
    s: sizeOf(entry),
    u: USER_ID,
    U: USER,
    w: "-",
    W: 0,
  };
  return facts[letter] ?? "?";
}

function describe(context: Context, format: Bytes, readsEscapes: boolean, name: Bytes, entry: Entry): Bytes {
  const directive = /%([-+ #0']*)(\d*)(?:\.(\d*))?(.?)|\\(x[\da-fA-F]{1,2}|[0-7]{1,3}|[^%])/gs;
  let size = 0;
  return format.replace(
    directive,
    (typed, flags: string, width: string, precision: string | undefined, letter: string, escaped?: string) => {
      if (escaped) return !readsEscapes ? typed : escaped === "e" ? "\x1b" : (unescaped(escaped) ?? escaped);
      if (!letter || letter === "%")
        return /^%%?$/.test(typed) ? "%" : fail(`${quoteValue(context, typed)}: invalid directive`);
      size += Number(width) + Number(precision ?? 0) + name.length;
      context.meter.allow(size);
      context.step(20);
      const fact = factOf(context, letter, name, entry);
      const conversion = {
        flags,
        width: Number(width),
        precision: precision === undefined ? precision : Number(precision),
        type: "u",
      };
      if (typeof fact === "string")
        return fact === "?" && letter !== "n" ? fact : pad(conversion, fact.slice(0, conversion.precision));
      if (/[XYZ]/.test(letter) && precision !== undefined && precision !== "0") {
        if (width) lack("a width and a precision together for a time in stat");
        return formatTime(context, `%s.%${precision}N`, momentOf(entry.modifiedMs));
      }
      return formatInteger(
        { ...conversion, type: letter === "a" ? "o" : letter === "f" ? "x" : /[XYZ]/.test(letter) ? "d" : "u" },
        BigInt(fact),
      );
    },
  );
}

/** Prints facts about files. */
export const stat: Program = (context) => {
  const { options, operands, given } = parse(context);
  expectOperands(context, operands, 1);
  const format = given.findLast(({ value }) => value !== undefined);
  if (options.fileSystem && format) lack("stat -f with a format");
  return forEach(context, operands, (name) => {
    const what = `cannot ${options.fileSystem ? "read file system information for" : "statx"} ${quoteName(context, name)}`;
    const entry = attempt(what, () =>
      context.stat(name === "-" ? "/dev/stdin" : name, (options.follow ?? options.fileSystem) === true),
    );
    if (options.fileSystem) {
      context.run.notes.fakeValue("stat -f");
      context.print(`  File: "${name}"\n${FILE_SYSTEM}`);
    } else if (format) {
      context.print(
        describe(context, format.value ?? "", format.key === "printf", name, entry) +
          (format.key === "printf" ? "" : "\n"),
      );
    } else {
      const link = entry.kind === "symlink" ? ` -> ${linkTarget(context, name)}` : "";
      context.print(`  File: ${name}${link}\n${describe(context, DEFAULT_FORMAT, false, name, entry)}`);
    }
  });
};
