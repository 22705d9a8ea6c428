import type { Meter } from "../../meter.js";
import { TextBuilder } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";

/** Where sed writes. If the input's last line has no separator, it gets one only when more output follows. */
export class Output {
  #owesSeparator = false;

  constructor(
    private readonly send: (bytes: Bytes) => void,
    private readonly separator: Bytes,
  ) {}

  write(bytes: Bytes): void {
    this.send(this.#owesSeparator ? this.separator + bytes : bytes);
    this.#owesSeparator = false;
  }

  line(text: Bytes, terminated: boolean): void {
    this.write(terminated ? text + this.separator : text);
    this.#owesSeparator = !terminated;
  }
}

const ESCAPES = new Map(
  Object.entries({ "\\": "\\", "\x07": "a", "\b": "b", "\f": "f", "\n": "n", "\r": "r", "\t": "t", "\v": "v" }),
);

/** A text as the `l` command shows it, in lines of at most `width` characters. With 0 it is one line. */
export function unambiguous(text: Bytes, width: number, separator: Bytes, meter: Meter): Bytes {
  const builder = new TextBuilder(meter);
  let column = 0;
  for (const byte of text) {
    const isPlain = byte >= " " && byte <= "~" && byte !== "\\";
    const shown = isPlain ? byte : `\\${ESCAPES.get(byte) ?? byte.charCodeAt(0).toString(8).padStart(3, "0")}`;
    const wraps = width > 0 && column + shown.length >= width;
    builder.add(wraps ? `\\${separator}${shown}` : shown);
    column = (wraps ? 0 : column) + shown.length;
  }
  return `${builder.text}$${separator}`;
}
