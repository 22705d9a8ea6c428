/** The error for a module that cannot run. The message is a phrase that is written after the module's name. */
export class ModuleError extends Error {}

/** Creates the error for bytes that are not a valid module. */
export const malformed = (cause: string): ModuleError => new ModuleError(`is not a valid WebAssembly module: ${cause}`);

/** Creates the error for a module that may be valid, but whose resource use the sandbox cannot limit. */
export const unsupported = (feature: string): ModuleError =>
  new ModuleError(`uses ${feature}, which the sandbox cannot run`);

/** Reads WebAssembly's binary format. It never reads beyond `end`. */
export class Reader {
  constructor(
    readonly bytes: Uint8Array,
    public at = 0,
    readonly end = bytes.length,
  ) {}

  get done(): boolean {
    return this.at >= this.end;
  }

  byte(): number {
    if (this.at >= this.end) throw malformed(`it is truncated at byte ${this.at}`);
    return this.bytes[this.at++] as number;
  }

  /** Reads an unsigned LEB128 number of up to 32 bits. */
  number(): number {
    let value = 0;
    for (let shift = 0; shift < 35; shift += 7) {
      const byte = this.byte();
      value |= (byte & 0x7f) << shift;
      if (shift === 28 && byte > 0x0f) break;
      if (byte < 0x80) return value >>> 0;
    }
    throw malformed(`the number before byte ${this.at} is too large`);
  }

  /** Skips a number of any width. */
  skipNumber(): void {
    while (this.byte() >= 0x80);
  }

  skip(length: number): void {
    if (length > this.end - this.at) throw malformed(`it is truncated at byte ${this.end}`);
    this.at += length;
  }

  /** Returns a reader for a length-prefixed part, and skips that part. */
  sized(): Reader {
    const length = this.number();
    this.skip(length);
    return new Reader(this.bytes, this.at - length, this.at);
  }

  name(): string {
    const { at, end } = this.sized();
    return new TextDecoder().decode(this.bytes.subarray(at, end));
  }

  /** Calls `read` for each item of a list that begins with its count, and returns the count. */
  each(read: (index: number) => void): number {
    const count = this.number();
    for (let index = 0; index < count; index++) read(index);
    return count;
  }
}

/** Writes WebAssembly's binary format. */
export class Writer {
  #store: Uint8Array<ArrayBuffer>;
  #size = 0;

  constructor(capacity = 256) {
    this.#store = new Uint8Array(capacity);
  }

  get bytes(): Uint8Array<ArrayBuffer> {
    return this.#store.subarray(0, this.#size);
  }

  #reserve(length: number): void {
    if (this.#size + length <= this.#store.length) return;
    const larger = new Uint8Array((this.#size + length) * 2);
    larger.set(this.#store);
    this.#store = larger;
  }

  byte(value: number): this {
    this.#reserve(1);
    this.#store[this.#size++] = value;
    return this;
  }

  /** Writes a non-negative LEB128 number. With `signed`, uses the signed encoding that constants need. */
  number(value: number, signed = false): this {
    let rest = value;
    for (; rest >= (signed ? 0x40 : 0x80); rest >>>= 7) this.byte((rest & 0x7f) | 0x80);
    return this.byte(rest);
  }

  copy(bytes: Uint8Array, from = 0, to = bytes.length): this {
    this.#reserve(to - from);
    const store = this.#store;
    // Most pieces are only a few bytes long. For those, a loop is faster than creating a view.
    if (to - from > 64) store.set(bytes.subarray(from, to), this.#size);
    else for (let at = from, into = this.#size; at < to; at++) store[into++] = bytes[at] as number;
    this.#size += to - from;
    return this;
  }

  name(text: string): this {
    const bytes = new TextEncoder().encode(text);
    return this.number(bytes.length).copy(bytes);
  }

  /** Writes a length-prefixed part. The length always takes five bytes. */
  sized(write: () => void): this {
    const start = this.#size;
    for (let index = 0; index < 5; index++) this.byte(0);
    write();
    const length = this.#size - start - 5;
    for (let index = 0; index < 5; index++) {
      this.#store[start + index] = ((length >>> (7 * index)) & 0x7f) | (index < 4 ? 0x80 : 0);
    }
    return this;
  }
}
