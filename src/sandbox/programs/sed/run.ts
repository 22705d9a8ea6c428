import { PatternError } from "../../patterns/regex.js";
import { TextBuilder } from "../../patterns/text-builder.js";
import { type Bytes, encode } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf } from "../../system/errors.js";
import { defineOptions } from "../../system/options.js";
import type { Task } from "../../system/scheduler.js";
import { printVersion } from "../gnu/version.js";
import { Editor } from "./editor.js";
import { Input } from "./input.js";
import { Output } from "./output.js";
import { type Dialect, Parser } from "./parser.js";
import type { Command } from "./script.js";

const parse = defineOptions({
  options: {
    quiet: "-n --quiet --silent",
    expression: "-e --expression =",
    file: "-f --file =",
    extended: "-E -r --regexp-extended",
    inPlace: "-i --in-place =?",
    width: "-l --line-length =",
    separate: "-s --separate",
    unbuffered: "-u --unbuffered",
    nullData: "-z --null-data --zero-terminated",
    follow: "--follow-symlinks",
    version: "--version",
    ignored: "-b --binary",
  },
  lacking: "--debug --posix --sandbox",
});

/** A part of the script: an expression, or with `file`, that file's text. */
interface Part {
  text: Bytes;
  file?: Bytes;
}

function* readPart(context: Context, file: Bytes): Task<Part> {
  try {
    return { text: (yield* context.open(file).all()).replace(/\n$/, ""), file };
  } catch (error) {
    throw new Failure(`couldn't open file ${file}: ${reasonOf(error)}`, 4);
  }
}

function compile(context: Context, parts: Part[], dialect: Dialect): Command[] {
  const parser = new Parser(parts.map(({ text }) => text).join("\n"), dialect, context);
  try {
    return parser.commands();
  } catch (error) {
    if (!(error instanceof Failure || error instanceof PatternError)) throw error;
    let [at, expressions] = [parser.at, 0];
    for (const { text, file } of parts) {
      const place = file
        ? `file ${file} line ${text.slice(0, at).split("\n").length}`
        : `-e expression #${++expressions}, char ${at}`;
      if (at <= text.length) throw new Failure(`${place}: ${error.message}`);
      at -= text.length + 1;
    }
    throw new Failure(error.message);
  }
}

/** Replaces a file by what the script makes of it. As with GNU sed, a link to it becomes a file of its own. */
function* editInPlace(
  context: Context,
  editor: Editor,
  input: Input,
  name: Bytes,
  suffix: Bytes,
  separator: Bytes,
): Task {
  const { files } = context;
  const entry = context.find(name);
  if (entry && entry.kind !== "file") throw new Failure(`couldn't edit ${name}: not a regular file`, 4);
  const builder = new TextBuilder(context.meter);
  yield* editor.edit(input, new Output((bytes) => builder.add(bytes), separator));
  if (!entry) return;
  const { mode } = entry;
  try {
    const backup = suffix.includes("*") ? suffix.replaceAll("*", () => name) : name + suffix;
    const isLink = entry.links > 1 || context.stat(name, false).kind === "symlink";
    // Any other file is written in place, since the sandbox cannot give a new file of the host its mode.
    if (isLink && backup === name) files.remove(context.path(name), false);
    else if (backup !== name) files[isLink ? "rename" : "copy"](context.path(name), context.path(backup));
    const writer = context.create(name);
    writer.write(builder.text);
    writer.close();
    if (isLink) context.stat(name).mode = mode;
  } catch (error) {
    throw new Failure(`couldn't edit ${name}: ${reasonOf(error)}`, 4);
  }
}

/** GNU sed. */
export function* sed(context: Context): Task<number> {
  const { options, given, operands } = parse(context);
  if (options.version) return printVersion(context, "GNU sed 4.9");
  const parts: Part[] = [];
  for (const { key, value = "" } of given) {
    if (key === "expression") parts.push({ text: value });
    if (key === "file") parts.push(yield* readPart(context, value));
  }
  if (parts.length === 0) parts.push(...operands.splice(0, 1).map((text) => ({ text })));
  if (!parts[0])
    throw new Failure("no script was given\nUsage: sed [OPTION]... {script-only-if-no-other-script} [input-file]...");
  const { inPlace } = options;
  const separator = options.nullData ? "\0" : "\n";
  const commands = compile(context, parts, { extended: options.extended ?? false, utf8: context.utf8, separator });
  const editor = new Editor(context, commands, {
    quiet: options.quiet ?? /^#n(\n|$)/.test(parts[0].text),
    separator,
    width: Number.parseInt(options.width ?? "70", 10) || 0,
    unbuffered: options.unbuffered ?? false,
  });
  if (operands.length === 0 && inPlace !== undefined) throw new Failure("no input files", 4);
  if (operands.length === 0) operands.push("-");
  const output = new Output((bytes) => context.print(bytes), separator);
  let hasFailed = false;
  for (const names of options.separate || inPlace !== undefined ? operands.map((name) => [name]) : [operands]) {
    let name = names[0] === "-" ? "./-" : (names[0] ?? "");
    if (options.follow && context.find(name)) name = encode(context.files.realPath(context.path(name)));
    const input = new Input(context, inPlace === undefined ? names : [name], separator);
    yield* inPlace === undefined
      ? editor.edit(input, output)
      : editInPlace(context, editor, input, name, inPlace, separator);
    hasFailed ||= input.hasFailed;
    if (editor.exitCode !== undefined) break;
  }
  return hasFailed ? 2 : (editor.exitCode ?? 0) & 0xff;
}
