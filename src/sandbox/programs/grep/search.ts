import { isValidUtf8 } from "../../patterns/characters.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import type { Reader } from "../../system/reader.js";
import type { Task } from "../../system/scheduler.js";
import type { Settings } from "./settings.js";

/** GNU grep reads a file in blocks of this size. A file is binary from the first block that has a NUL. */
const BLOCK_BYTES = 98_304;
const LINE_OVERHEAD_BYTES = 96;

interface Line {
  text: Bytes;
  number: number;
  offset: number;
}

/** Searches one input after another, and prints the selected lines with their context. */
export class Search {
  #prefix = "";
  /** Whether a line of any input was selected, so that a separator goes before the next group. */
  #hasSelected = false;
  #lastPrinted = 0;
  /** Whether a selected line was not printed, because it is not text. */
  #hidLine = false;
  /** The lines that may become leading context, by number. */
  readonly #kept = new Map<number, Line>();
  readonly #end: Bytes;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
  ) {
    this.#end = settings.options.nullData ? "\0" : "\n";
  }

  /** Gives the number of selected lines. With `showsName`, each printed line starts with the name. */
  *run(reader: Reader, name: Bytes, showsName: boolean): Task<number> {
    const { context, settings } = this;
    const { regex, output, most, binary, options } = settings;
    const end = this.#end;
    const prints = output === "lines";
    const keepsLines = prints && settings.before > 0;
    this.#prefix = showsName ? name : "";
    this.#lastPrinted = -1;
    this.#hidLine = false;
    for (const number of this.#kept.keys()) this.#forget(number);
    let [count, number, offset, trailing, isBinary, rest] = [0, 0, 0, 0, false, ""];
    // What was read past the last line that -m allows. The next program gets it.
    let unused = "";
    for (let isDone = most === 0, isLast = false; !isDone && !isLast; ) {
      let block = yield* reader.stream.file ? reader.bytes(BLOCK_BYTES) : reader.chunk();
      isLast = !block;
      if (isLast && rest) block = end;
      else if (end !== "\0" && binary !== "text" && block.includes("\0")) {
        if (binary === "without-match") return 0;
        isBinary = true;
        block = block.replaceAll("\0", end);
      }
      let start = 0;
      for (let stop = block.indexOf(end); stop >= 0 && !isDone; stop = block.indexOf(end, start)) {
        const text = rest + block.slice(start, stop);
        rest = "";
        start = stop + 1;
        number++;
        if (count === most && reader.stream.file) unused += text + end;
        if (count < most && regex.test(text) !== (options.invert ?? false)) {
          count++;
          if (prints && !isBinary) this.#select({ text, number, offset });
          this.#hasSelected = true;
          this.#hidLine ||= prints && isBinary;
          trailing = prints && !isBinary ? settings.after : 0;
          isDone = output !== "count" && (isBinary || !prints);
        } else if (trailing > 0) {
          trailing--;
          if (!isBinary) this.#print({ text, number, offset }, "-");
        } else if (keepsLines) this.#keep({ text, number, offset });
        offset += text.length + 1;
        isDone ||= count === most && trailing === 0;
        if (context.meter.pauseDue) yield* context.pause();
      }
      rest += block.slice(start);
      context.meter.allow(rest.length);
      if (options.lineBuffered) context.stdout.flush();
    }
    if (count === most && reader.stream.file) reader.unread(unused + rest);
    if (this.#hidLine && binary === "binary") context.warn(`${name}: binary file matches`);
    return count;
  }

  #keep(line: Line): void {
    this.context.hold(line.text.length + LINE_OVERHEAD_BYTES);
    this.#kept.set(line.number, line);
    this.#forget(line.number - this.settings.before);
  }

  #forget(number: number): void {
    const line = this.#kept.get(number);
    if (line) this.context.hold(-line.text.length - LINE_OVERHEAD_BYTES);
    this.#kept.delete(number);
  }

  #select(line: Line): void {
    const { separator } = this.settings;
    const first = line.number - this.#kept.size;
    if (separator !== undefined && this.#hasSelected && first !== this.#lastPrinted + 1)
      this.context.print(`${separator}\n`);
    for (const kept of this.#kept.values()) {
      this.#print(kept, "-");
      this.#forget(kept.number);
    }
    this.#print(line, ":");
  }

  #print({ text, number, offset }: Line, mark: ":" | "-"): void {
    const { regex, options } = this.settings;
    if (!options.only) {
      if (!this.#write(text, number, offset, mark)) return;
    } else if ((mark === ":") !== (options.invert ?? false)) {
      for (let found = regex.find(text); found && found[0] < text.length; ) {
        const [start, end] = found;
        if (end > start && !this.#write(text.slice(start, end), number, offset + start, mark)) return;
        found = regex.find(text, Math.max(end, start + 1));
      }
    }
    this.#lastPrinted = number;
  }

  #write(text: Bytes, number: number, offset: number, mark: string): boolean {
    const { options, binary } = this.settings;
    if (this.context.utf8 && binary !== "text" && !isValidUtf8(text)) {
      this.#hidLine = true;
      return false;
    }
    const name = this.#prefix && this.#prefix + (options.nullAfterName ? "\0" : mark);
    this.context.print(
      name + (options.number ? number + mark : "") + (options.offset ? offset + mark : "") + text + this.#end,
    );
    return true;
  }
}
