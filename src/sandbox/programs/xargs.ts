import type { Bytes } from "../system/bytes.js";
import type { Program } from "../system/context.js";
import { Failure } from "../system/errors.js";
import { defineOptions } from "../system/options.js";
import type { Task } from "../system/scheduler.js";
import { NullStream } from "../system/streams.js";
import { integerIn } from "./gnu/counts.js";
import { attempt, fail, quoteValue, showName, unescaped } from "./gnu/messages.js";
import { programPaths } from "./gnu/paths.js";

const parse = defineOptions({
  options: {
    zero: "-0 --null",
    file: "-a --arg-file =",
    delimiter: "-d --delimiter =",
    end: "-E =",
    optionalEnd: "-e --eof =?",
    replace: "-I =",
    optionalReplace: "-i --replace =?",
    lines: "-L =",
    optionalLines: "-l --max-lines =?",
    count: "-n --max-args =",
    processes: "-P --max-procs =",
    skipEmpty: "-r --no-run-if-empty",
    size: "-s --max-chars =",
    verbose: "-t --verbose",
    exact: "-x --exit",
  },
  lacking: "-o -p --open-tty --interactive --process-slot-var --show-limits",
  stopAtOperand: true,
});

/** The most bytes that GNU xargs and find put on one command line. */
export const COMMAND_BYTES = 131_072;

function readDelimiter(text: Bytes): Bytes {
  if (text.length === 1) return text;
  const isEscape = /^\\(\D|x[\da-fA-F]{1,2}|[0-3]?[0-7]{1,2})$/.test(text);
  return (isEscape && unescaped(text.slice(1))) || fail(`Invalid input delimiter specification ${text}`);
}

/** The words of a line, without their quotes. With `whole`, blanks inside the line do not split it. */
function* wordsOf(line: Bytes, whole: boolean, isTerminated: boolean): Generator<Bytes> {
  let word: Bytes | undefined;
  for (const [typed, escaped, single, double] of line.matchAll(/\\(.?)|'([^'\n]*)'|"([^"\n]*)"|[^\\'"\t-\r ]+|./gs)) {
    if (typed === "'" || typed === '"') {
      fail(
        `unmatched ${typed === "'" ? "single" : "double"} quote; by default quotes are special to xargs unless you use the -0 option`,
      );
    }
    if (word === undefined && /^[\t-\r ]$/.test(typed)) continue;
    if (whole || (typed !== " " && typed !== "\t")) word = (word ?? "") + (escaped ?? single ?? double ?? typed);
    else {
      yield word ?? "";
      word = undefined;
    }
  }
  if (word || (word === "" && isTerminated)) yield word;
}

/** Runs commands with arguments that it reads. With `-P` they still run one after another. */
export const xargs: Program = function* (context) {
  const { options, operands, given } = parse(context);
  let [delimiter, replace, endWord]: (Bytes | undefined)[] = [];
  let [mostLines, mostWords, mostBytes] = [Infinity, Infinity, COMMAND_BYTES];
  for (const { key, value } of given) {
    const number = (least = 1) => integerIn(context, value ?? "1", "invalid number", least);
    if (key === "zero" || key === "delimiter") delimiter = value === undefined ? "\0" : readDelimiter(value);
    else if (key === "end" || key === "optionalEnd") endWord = value || undefined;
    else if (key === "processes") number(0);
    else if (key === "size") mostBytes = number();
    else if (key === "replace" || key === "optionalReplace")
      [replace, mostLines, mostWords] = [value ?? "{}", Infinity, Infinity];
    else if (key === "lines" || key === "optionalLines")
      [replace, mostLines, mostWords] = [undefined, number(), Infinity];
    else if (key === "count" && (replace === undefined || number() > 1))
      [replace, mostLines, mostWords] = [undefined, Infinity, number()];
  }
  if (replace === "") fail("command too long");
  const { file = "-" } = options;
  const reader = attempt(`Cannot open input file ${quoteValue(context, file)}`, () => context.open(file));
  const [program = "echo", ...fixed] = operands;
  const bytesOf = (words: Bytes[]) => words.reduce((sum, word) => sum + word.length + 1, 0);
  const room = mostBytes - bytesOf([program, ...fixed]);
  if (room < 0) fail("cannot fit single argument within argument list size limit");

  let [status, hasRun, lines, bytes] = [0, false, 0, 0];
  const words: Bytes[] = [];
  function* run(args: Bytes[]): Task {
    [hasRun, lines, bytes] = [true, 0, 0];
    // A program's arguments end at a NUL byte.
    const argv = [program, ...args].map((word) => word.split("\0", 1)[0] as Bytes);
    if (options.verbose) context.printError(`${argv.map((word) => showName(context, word)).join(" ")}\n`);
    const result = yield* context.execute(argv, file === "-" ? { stdin: new NullStream() } : {});
    if (result === 255) fail(`${program}: exited with status 255; aborting`, 124);
    if (result === 141 && context.stdout.stream.broken) fail(`${program}: terminated by signal 13`, 125);
    if ((result === 126 || result === 127) && programPaths(context, program).next().done) fail("", result);
    if (result) status = 123;
  }
  const flush = () => run(fixed.concat(words.splice(0)));
  function* add(word: Bytes): Task {
    if (word.length >= room) {
      if (words.length > 0 && !options.exact && mostLines === Infinity) yield* flush();
      fail("argument line too long");
    }
    if (replace !== undefined) {
      const parts = fixed.map((arg) => arg.split(replace ?? ""));
      if (parts.reduce((sum, { length }) => sum + (length - 1) * word.length, 0) > mostBytes) fail("command too long");
      return yield* run(parts.map((each) => each.join(word)));
    }
    if (bytes + word.length >= room) {
      if (mostLines < Infinity || (options.exact && mostWords < Infinity)) fail("argument list too long");
      yield* flush();
    }
    bytes += word.length + 1;
    if (words.push(word) >= mostWords) yield* flush();
  }

  reading: for (let line = yield* reader.line(delimiter); line !== undefined; line = yield* reader.line(delimiter)) {
    // A backslash at the end of a line makes the newline part of a word.
    while (!delimiter && reader.terminated && line.endsWith("\\") && line.replace(/\\./gs, "").endsWith("\\")) {
      line += `\n${(yield* reader.line()) ?? ""}`;
      context.step(line.length / 8);
    }
    const found = delimiter ? [line].values() : wordsOf(line, replace !== undefined, reader.terminated);
    for (;;) {
      let next: IteratorResult<Bytes>;
      try {
        next = found.next();
      } catch (error) {
        if (words.length > 0 && mostLines === Infinity) yield* flush();
        throw error instanceof Failure && status ? new Failure(error.message, status) : error;
      }
      if (next.done) break;
      if (!delimiter && next.value === endWord) break reading;
      if (context.step(4)) yield* context.pause();
      yield* add(next.value);
    }
    // A blank at the end of a line joins it to the next one.
    if ((delimiter || (line && !/[ \t]$/.test(line))) && ++lines >= mostLines) yield* flush();
  }
  if (words.length > 0 || !(hasRun || options.skipEmpty || replace !== undefined)) yield* flush();
  return status;
};
