// `read` and `mapfile`.
import { type Bytes, charSize } from "../../system/bytes.js";
import { Failure, reasonOf, Unsupported } from "../../system/errors.js";
import type { Task } from "../../system/scheduler.js";
import { CLOSED, type Stream } from "../../system/streams.js";
import { Separators, separatorsOf } from "../expand/sinks.js";
import { assign, assignValues, isName, parseReference } from "../state/access.js";
import type { Shell } from "../state/shell.js";
import { beforeZero } from "../syntax/escapes.js";
import { type Builtin, badName, parseInteger, readFlags } from "./builtin.js";

const TIMED_OUT = 142;

/** Where reading stops. */
interface Request {
  /** `undefined` to read past every delimiter, as `-N` does. */
  delimiter: Bytes | undefined;
  raw: boolean;
  count?: number;
  untilMs?: number;
}

/** What was read. */
class Line {
  text = "";
  /** 0 if it ended where it should. */
  status = 1;
  /** The offsets of the characters that had a backslash in front, which are never separators. */
  readonly escaped = new Set<number>();
  #count = 0;
  #afterBackslash = false;

  constructor(
    private readonly shell: Shell,
    private readonly request: Request,
  ) {}

  /** Takes what it needs of a chunk, and returns the offset of the rest. */
  take(chunk: Bytes): number {
    const { delimiter, raw, count } = this.request;
    const { meter } = this.shell;
    if (count === undefined && delimiter !== undefined && !this.#afterBackslash) {
      const end = chunk.indexOf(delimiter);
      const text = end < 0 ? chunk : chunk.slice(0, end);
      if (raw || !text.includes("\\")) {
        meter.step(text.length / 64);
        this.text += text;
        if (end >= 0) this.status = 0;
        return text.length + 1;
      }
    }
    const { utf8 } = this.shell;
    let at = 0;
    while (at < chunk.length && this.status !== 0) {
      const char = chunk.slice(at, at + (utf8 ? charSize(chunk, at) : 1));
      const isEscaped = this.#afterBackslash;
      at += char.length;
      this.#afterBackslash = !raw && !isEscaped && char === "\\";
      if (this.#afterBackslash || (isEscaped && char === "\n")) continue;
      if (char === delimiter && !isEscaped) this.status = 0;
      else if (char !== "\0") {
        if (isEscaped) this.escaped.add(this.text.length);
        this.text += char;
        if (++this.#count === count) this.status = 0;
      }
    }
    meter.step(at / 4);
    return at;
  }
}

/** Reads no further than it must, so that the next command gets the rest. */
function* readLine(shell: Shell, stream: Stream, request: Request): Task<Line> {
  const line = new Line(shell, request);
  const { untilMs } = request;
  if (request.count === 0) line.status = 0;
  while (line.status === 1) {
    let chunk: Bytes | undefined;
    try {
      chunk = stream.read();
    } catch (error) {
      shell.warn(`read error: ${reasonOf(error)}`);
      break;
    }
    if (chunk === "") break;
    if (chunk === undefined) yield { ready: () => stream.readable, untilMs };
    else stream.unread(chunk.slice(line.take(chunk)));
    shell.meter.allow(line.text.length + line.escaped.size * 32);
    if (shell.meter.step(2)) yield* shell.pause();
    if (line.status === 1 && untilMs !== undefined && shell.meter.elapsedMs >= untilMs) line.status = TIMED_OUT;
  }
  return line;
}

/** Splits a line into at most `limit` fields. The last one takes the rest. */
function split(shell: Shell, text: Bytes, escaped: Set<number>, chars: Bytes, limit: number): Bytes[] {
  if (chars === "") return text ? [text] : [];
  const separators = new Separators(chars, shell);
  const sizeAt = (at: number) => (escaped.has(at) ? 0 : separators.sizeAt(text, at));
  const isSpace = (at: number) => separators.isSpace(text, at) && !escaped.has(at);
  const fields: Bytes[] = [];
  let at = 0;
  const skipSpaces = () => {
    while (isSpace(at)) at++;
  };
  shell.meter.step(text.length / 16);
  for (skipSpaces(); at < text.length; ) {
    const start = at;
    while (at < text.length && sizeAt(at) === 0) at++;
    let end = at;
    skipSpaces();
    at += sizeAt(at);
    skipSpaces();
    if (fields.length === limit - 1 && at < text.length) {
      at = text.length;
      for (end = at; isSpace(end - 1); ) end--;
    }
    shell.meter.allow(fields.push(text.slice(start, end)) * 32);
  }
  return fields;
}

function numberOf(flags: Map<string, Bytes>, letter: string, problem: string): number | undefined {
  const word = flags.get(letter);
  const value = word === undefined ? undefined : Number(parseInteger(word) ?? -1);
  if (value !== undefined && value < 0) throw new Failure(`${word}: ${problem}`);
  return value;
}

function streamOf(shell: Shell, flags: Map<string, Bytes>): Stream {
  const fd = numberOf(flags, "u", "invalid file descriptor specification");
  if (fd !== undefined && !shell.fds[fd]) throw new Failure(`${fd}: invalid file descriptor: Bad file descriptor`);
  return shell.fds[fd ?? 0] ?? CLOSED;
}

const delimiterOf = (flags: Map<string, Bytes>) => (flags.get("d") ?? "\n")[0] ?? "\0";

/** `read`. The options for a terminal are accepted and do nothing, as they do in bash without one. */
export const read: Builtin = function* (shell, args) {
  const { flags, operands } = readFlags(args, "ersa:d:i:n:N:p:t:u:");
  const stream = streamOf(shell, flags);
  const seconds = flags.get("t");
  if (seconds !== undefined && !/^\d*\.?\d*$/.test(seconds))
    throw new Failure(`${seconds}: invalid timeout specification`);
  if (seconds !== undefined && Number(seconds) === 0) return stream.readable ? 0 : 1;
  const array = flags.get("a");
  if (array !== undefined && !isName(array)) throw badName(array);
  const targets = operands.map((word) => {
    const reference = parseReference(shell, word);
    if (!reference) throw badName(word);
    return reference;
  });
  const exact = numberOf(flags, "N", "invalid number");
  const line = yield* readLine(shell, stream, {
    delimiter: exact === undefined ? delimiterOf(flags) : undefined,
    raw: flags.has("r"),
    count: exact ?? numberOf(flags, "n", "invalid number"),
    untilMs: seconds === undefined ? undefined : shell.meter.elapsedMs + Number(seconds) * 1000,
  });
  const text = line.text.replaceAll("\0", "");
  const chars = exact === undefined ? separatorsOf(shell) : "";
  if (array !== undefined)
    assignValues(shell, array, split(shell, text, line.escaped, chars, Number.POSITIVE_INFINITY));
  else if (targets.length === 0) assign(shell, { name: "REPLY" }, text);
  else {
    const fields = split(shell, text, line.escaped, chars, targets.length);
    for (const [index, target] of targets.entries()) assign(shell, target, fields[index] ?? "");
  }
  return line.status;
};

/** `mapfile` and `readarray`. */
export const mapfile: Builtin = function* (shell, args, builtin) {
  const { flags, operands } = readFlags(args, "td:n:O:s:u:C:c:");
  if (flags.has("C")) throw new Unsupported(`${builtin} -C`);
  const [name = "MAPFILE"] = operands;
  if (!isName(name)) throw badName(name);
  if (shell.variables.get(name)?.flags.includes("A")) throw new Failure(`${name}: not an indexed array`);
  const stream = streamOf(shell, flags);
  const delimiter = delimiterOf(flags);
  const most = numberOf(flags, "n", "invalid line count") || Number.POSITIVE_INFINITY;
  const origin = numberOf(flags, "O", "invalid array origin");
  if (origin === undefined) assignValues(shell, name, []);
  for (let count = -(numberOf(flags, "s", "invalid line count") ?? 0); count < most; count++) {
    const { text, status } = yield* readLine(shell, stream, { delimiter, raw: true });
    if (status !== 0 && !text) break;
    const value = beforeZero(status === 0 && !flags.has("t") ? text + delimiter : text);
    if (count >= 0) assign(shell, { name, subscript: String((origin ?? 0) + count) }, value);
  }
  return 0;
};
