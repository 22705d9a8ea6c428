import { type Bytes, decode, encode } from "../system/bytes.js";
import type { Context } from "../system/context.js";
import { reasonOf } from "../system/errors.js";
import type { Reader } from "../system/reader.js";
import type { Task } from "../system/scheduler.js";
import type { Budget } from "./budget.js";
import { JsonReader } from "./json.js";
import { Raised, type Value } from "./values.js";

/** The values in jq's input files. As in jq, the files are read as one stream, and only as far as it is needed. */
export class Inputs {
  /** Whether a file could not be read. */
  hasFailed = false;
  /** The file that the last value came from. */
  fileName: string | undefined;
  /** How many lines of that file were read up to the end of the last value's line. */
  line = 0;
  #names: string[];
  #reader: Reader | undefined;
  /** Whole lines that were read. The values before `#at` were taken. */
  #text = "";
  #at = 0;
  /** The start of a line whose end was not read yet. */
  #partial: Bytes = "";
  /** Where each file that was opened begins in the text, for those that no value came from yet. */
  #starts: { name: string; at: number }[] = [];
  /** The newlines before this offset are counted in `line`. */
  #counted = 0;
  #isComplete = false;
  #hasSlurped = false;

  constructor(
    private readonly context: Context,
    private readonly budget: Budget,
    paths: string[],
    private readonly mode: { isRaw: boolean; slurps: boolean },
  ) {
    this.#names = (paths.length > 0 ? paths : ["-"]).toReversed();
  }

  /** Where the last value was, for an error message. */
  get position(): string {
    return this.fileName === undefined ? "<unknown>" : `${this.fileName}:${this.line}`;
  }

  #append(bytes: Bytes): void {
    const text = decode(bytes);
    this.context.hold(text.length);
    this.#text += this.fileName === undefined && !this.#text ? text.replace(/^\uFEFF/, "") : text;
  }

  /** Reads one more chunk, or goes on to the next file. */
  *#readMore(): Task {
    const { context } = this;
    const name = this.#names.at(-1);
    this.#isComplete = name === undefined;
    if (name === undefined) return;
    let chunk = "";
    try {
      if (!this.#reader) {
        this.#reader = context.open(encode(name));
        this.#starts.push({ name: name === "-" ? "<stdin>" : name, at: this.#text.length });
      }
      chunk = yield* this.#reader.chunk();
    } catch (error) {
      context.warn(`error: Could not open ${encode(name)}: ${reasonOf(error)}`);
      this.hasFailed = true;
    }
    const end = chunk.lastIndexOf("\n") + 1;
    if (end > 0 || !chunk) {
      this.#append(this.#partial + chunk.slice(0, end));
      this.#partial = "";
    }
    this.#partial += chunk.slice(end);
    context.meter.allow(this.#partial.length);
    if (chunk) return;
    this.#reader?.close();
    this.#reader = undefined;
    this.#names.pop();
  }

  /** Reads all the files, so that `take` never has to wait. */
  *readAll(): Task {
    while (!this.#isComplete) yield* this.#readMore();
  }

  /** Moves on to an offset, and keeps `fileName` and `line` up to date. */
  #advance(to: number): void {
    const text = this.#text;
    this.#at = to;
    for (let start = this.#starts[0]; start && (start.at < to || !this.fileName); start = this.#starts[0]) {
      [this.fileName, this.line, this.#counted] = [start.name, 0, start.at];
      this.#starts.shift();
    }
    while (this.#counted < to) {
      const end = text.indexOf("\n", this.#counted);
      this.#counted = end < 0 ? text.length : end + 1;
      if (end >= 0) this.line++;
    }
  }

  #takeOne(): Value | undefined {
    const [text, at] = [this.#text, this.#at];
    if (this.mode.isRaw) {
      const end = text.indexOf("\n", at);
      if (at >= text.length || (end < 0 && !this.#isComplete)) return undefined;
      this.#advance(end < 0 ? text.length : end + 1);
      return this.budget.made(text.slice(at, end < 0 ? undefined : end));
    }
    const reader = new JsonReader(text, this.budget, at);
    try {
      const value = reader.next();
      // A number or a word may go on in the next file.
      if (value === undefined || (reader.at === text.length && !this.#isComplete)) return undefined;
      this.#advance(reader.at);
      return value;
    } catch (error) {
      if (error instanceof Raised && reader.at >= text.length && !this.#isComplete) return undefined;
      throw error;
    }
  }

  *#takeRest(): Generator<Value> {
    for (let value = this.#takeOne(); value !== undefined; value = this.#takeOne()) yield value;
  }

  /** The next value among those that were read, if there is one. */
  take(): Value | undefined {
    if (!this.mode.slurps) return this.#takeOne();
    if (this.#hasSlurped) return undefined;
    this.#hasSlurped = true;
    if (!this.mode.isRaw) return this.budget.collect(this.#takeRest());
    this.#advance(this.#text.length);
    return this.#text;
  }

  /** The next value, or `undefined` at the end. */
  *read(): Task<Value | undefined> {
    if (this.mode.slurps) yield* this.readAll();
    for (;;) {
      const value = this.take();
      if (value !== undefined || this.#isComplete) return value;
      const taken = this.#at;
      this.context.hold(-taken);
      [this.#text, this.#at, this.#counted] = [this.#text.slice(taken), 0, this.#counted - taken];
      for (const start of this.#starts) start.at -= taken;
      // A long value is parsed again only when the text has doubled, so the work stays linear.
      const wanted = this.#text.length * (this.#text.length > 4096 ? 2 : 1);
      do yield* this.#readMore();
      while (this.#text.length <= wanted && !this.#isComplete);
    }
  }
}
