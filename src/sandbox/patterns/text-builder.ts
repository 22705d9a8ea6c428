import type { Meter } from "../meter.js";
import type { Bytes } from "../system/bytes.js";
import { BYTES_PER_STEP } from "../system/streams.js";

const PIECES_PER_BLOCK = 1024;

/** Joins many pieces within the run's limits. With `+=`, the host would keep about 32 bytes for each piece. */
export class TextBuilder {
  #blocks: Bytes = "";
  #pieces: Bytes[] = [];
  #length = 0;

  constructor(private readonly meter: Meter) {}

  add(piece: Bytes): void {
    this.#length += piece.length;
    this.meter.allow(this.#length);
    this.meter.step(0.25 + piece.length / BYTES_PER_STEP);
    if (this.#pieces.push(piece) < PIECES_PER_BLOCK) return;
    this.#blocks = this.text;
    this.#pieces = [];
  }

  get text(): Bytes {
    return this.#blocks + this.#pieces.join("");
  }
}

const ANYTHING = /^/;

/** Makes the host join the parts of a text that was made with `+`, and free them. */
export function flatten(text: Bytes): Bytes {
  ANYTHING.test(text);
  return text;
}

/** A part of a text as a copy. The host would keep all of the text for as long as a slice of it lives. */
export function detach(part: Bytes): Bytes {
  return part.length < 13 ? part : ` ${part}`.slice(1);
}
