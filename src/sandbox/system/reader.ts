import type { Meter } from "../meter.js";
import type { Bytes } from "./bytes.js";
import type { Task } from "./scheduler.js";
import { BYTES_PER_STEP, type Stream } from "./streams.js";

/** What a reader needs from the program that owns it. */
interface Owner {
  meter: Meter;
  pause(): Task;
  hold(bytes: number): void;
}

/** Reads a stream by chunks, lines or counts. It charges for what it reads, and pauses when a pause is due. */
export class Reader {
  /** Whether the last line ended with its delimiter. */
  terminated = true;
  #buffer: Bytes = "";
  #at = 0;

  constructor(
    readonly stream: Stream,
    private readonly owner: Owner,
    /** Lets go of the stream. The end of the program does that too. */
    readonly close: () => void = () => {},
  ) {}

  #takeRest(): Bytes {
    const rest = this.#buffer.slice(this.#at);
    this.#buffer = "";
    this.#at = 0;
    return rest;
  }

  /** The next bytes, or "" at the end. */
  *chunk(): Task<Bytes> {
    if (this.#at < this.#buffer.length) return this.#takeRest();
    const { stream, owner } = this;
    if (owner.meter.pauseDue) yield* owner.pause();
    for (;;) {
      const bytes = stream.read();
      if (bytes !== undefined) {
        owner.meter.step(2 + bytes.length / BYTES_PER_STEP);
        return bytes;
      }
      yield { ready: () => stream.readable };
    }
  }

  /** Everything up to the end. It counts as held until the program ends. */
  *all(): Task<Bytes> {
    let all = "";
    for (let chunk = yield* this.chunk(); chunk; chunk = yield* this.chunk()) {
      this.owner.hold(chunk.length);
      all += chunk;
    }
    return all;
  }

  /** The next `count` bytes, or fewer at the end. */
  *bytes(count: number): Task<Bytes> {
    let bytes = "";
    while (bytes.length < count) {
      const chunk = yield* this.chunk();
      if (!chunk) break;
      this.owner.meter.allow(bytes.length + chunk.length);
      this.#buffer = chunk;
      this.#at = Math.min(chunk.length, count - bytes.length);
      bytes += chunk.slice(0, this.#at);
    }
    return bytes;
  }

  /** The next line if all of it was read already. In a hot loop: `reader.bufferedLine() ?? (yield* reader.line())`. */
  bufferedLine(delimiter = "\n"): Bytes | undefined {
    const end = this.#buffer.indexOf(delimiter, this.#at);
    if (end < 0) return undefined;
    const line = this.#buffer.slice(this.#at, end);
    this.#at = end + 1;
    this.terminated = true;
    this.owner.meter.step();
    return line;
  }

  /** The next line without its delimiter, which is one byte, or `undefined` at the end. */
  *line(delimiter = "\n"): Task<Bytes | undefined> {
    for (let start = ""; ; ) {
      const rest = this.bufferedLine(delimiter);
      if (rest !== undefined) return start + rest;
      start += this.#takeRest();
      this.owner.meter.allow(start.length);
      this.#buffer = yield* this.chunk();
      if (this.#buffer) continue;
      if (!start) return undefined;
      this.terminated = false;
      return start;
    }
  }

  /** Whether nothing is left. */
  *atEnd(): Task<boolean> {
    if (this.#at >= this.#buffer.length) this.unread(yield* this.chunk());
    return this.#at >= this.#buffer.length;
  }

  /** Puts bytes back, to be read next. */
  unread(bytes: Bytes): void {
    this.#buffer = bytes + this.#takeRest();
  }

  /** Leaves what was not used for the next program, as `head` does on a file. What was read from a pipe is lost. */
  seekBack(): void {
    if (this.stream.file) this.stream.unread(this.#takeRest());
  }
}
