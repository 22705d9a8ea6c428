// The loops that most programs share: over operands, over input files, and over lines.
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf } from "../../system/errors.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import { attempt, fail, showName } from "./messages.js";

/** What a line costs in memory beside its bytes, while a program keeps it in a list. */
export const LINE_BYTES = 48;

/** Runs an action for each item. A `Failure` is reported and the next item goes on. Returns the exit status. */
export function* forEach<T>(
  context: Context,
  items: Iterable<T>,
  action: (item: T) => Task<unknown> | undefined,
): Task<number> {
  let status = 0;
  for (const item of items) {
    if (context.step(20)) yield* context.pause();
    try {
      const task = action(item);
      if (task) status = Math.max(status, Number((yield* task) ?? 0));
    } catch (error) {
      if (!(error instanceof Failure)) throw error;
      if (error.message) context.warn(error.message);
      status = Math.max(status, error.status);
    }
  }
  return status;
}

/** Reads each named file, or standard input if there is none. `describe` begins the message for a file that fails. */
export function eachInput(
  context: Context,
  names: Bytes[],
  read: (reader: Reader, name: Bytes) => Task<unknown>,
  describe = (name: Bytes, _isOpen: boolean) => showName(context, name),
): Task<number> {
  return forEach(context, names.length > 0 ? names : ["-"], function* (name) {
    let reader: Reader | undefined;
    try {
      reader = context.open(name);
      return yield* read(reader, name);
    } catch (error) {
      fail(`${describe(name, reader !== undefined)}: ${reasonOf(error)}`);
    } finally {
      reader?.close();
    }
  });
}

/** Opens a file that the program cannot go on without. */
export function openInput(context: Context, name: Bytes, status = 1): Reader {
  return attempt(showName(context, name), () => context.open(name), status);
}

/** Passes each line, without its delimiter, to a function. */
export function* eachLine(reader: Reader, delimiter: Bytes, use: (line: Bytes) => void): Task {
  for (;;) {
    const line = reader.bufferedLine(delimiter) ?? (yield* reader.line(delimiter));
    if (line === undefined) return;
    use(line);
  }
}

/** Passes the input to a function in pieces. */
export function* eachChunk(reader: Reader, use: (chunk: Bytes) => void): Task {
  for (let chunk = yield* reader.chunk(); chunk; chunk = yield* reader.chunk()) use(chunk);
}

/** All the lines of an input. They count as held until the program ends. */
export function* readLines(context: Context, reader: Reader, delimiter: Bytes): Task<Bytes[]> {
  const lines: Bytes[] = [];
  yield* eachLine(reader, delimiter, (line) => {
    context.hold(line.length + LINE_BYTES);
    lines.push(line);
  });
  return lines;
}

/** Prints lines from memory, and waits whenever a pipe is full. */
export function* printAll(context: Context, lines: Iterable<Bytes>, end: Bytes, writer = context.stdout): Task {
  for (const line of lines) {
    writer.write(line + end);
    if (context.step()) yield* context.pause();
  }
}

/** A text repeated, if the run has the memory for it. */
export function repeated(context: Context, text: Bytes, count: number): Bytes {
  context.meter.allow(text.length * count);
  return text.repeat(Math.max(0, count));
}

/** The line delimiter that the option `-z` selects. */
export const delimiterOf = ({ zero }: { zero?: true }): Bytes => (zero ? "\0" : "\n");
