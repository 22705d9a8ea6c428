import { FileError } from "../../files/errors.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Failure, reasonOf } from "../../system/errors.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";

/** The lines of some files, as one stream. */
export class Input {
  /** The file of the last line. */
  name: Bytes = "-";
  lineNumber = 0;
  /** Whether the last line ended with a separator. */
  terminated = true;
  hasFailed = false;
  #reader: Reader | undefined;
  #opened = 0;

  constructor(
    private readonly context: Context,
    private readonly names: Bytes[],
    private readonly separator: Bytes,
  ) {}

  /** The next line, if it needs no waiting. */
  bufferedLine(): Bytes | undefined {
    return this.#count(this.#reader?.bufferedLine(this.separator));
  }

  *line(): Task<Bytes | undefined> {
    return (yield* this.atEnd()) ? undefined : this.#count(yield* (this.#reader as Reader).line(this.separator));
  }

  #count(line: Bytes | undefined): Bytes | undefined {
    if (line === undefined) return undefined;
    this.lineNumber++;
    this.terminated = this.#reader?.terminated ?? true;
    this.name = this.names[this.#opened - 1] ?? "-";
    return line;
  }

  /** Whether no file has another line. */
  *atEnd(): Task<boolean> {
    for (;;) {
      try {
        if (this.#reader && !(yield* this.#reader.atEnd())) return false;
      } catch (error) {
        if (!(error instanceof FileError)) throw error;
        throw new Failure(`read error on ${this.names[this.#opened - 1]}: ${reasonOf(error)}`, 4);
      }
      this.close();
      const name = this.names[this.#opened];
      if (name === undefined) return true;
      this.#opened++;
      try {
        this.#reader = this.context.open(name);
      } catch (error) {
        this.context.warn(`can't read ${name}: ${reasonOf(error)}`);
        this.hasFailed = true;
      }
    }
  }

  /** Leaves the rest of a file for the next program. */
  close(): void {
    this.#reader?.seekBack();
    this.#reader?.close();
    this.#reader = undefined;
  }
}
