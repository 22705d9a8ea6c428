/** A byte buffer that can be overwritten, appended to and truncated. */
export class Content {
  #store: Uint8Array;
  #size: number;

  /** Takes ownership of `bytes`, without copying them. */
  constructor(bytes: Uint8Array = new Uint8Array()) {
    this.#store = bytes;
    this.#size = bytes.length;
  }

  get size(): number {
    return this.#size;
  }

  /** A view of the content. It is valid until the next change. */
  get bytes(): Uint8Array {
    return this.#store.subarray(0, this.#size);
  }

  resize(size: number): void {
    if (size > this.#store.length) {
      const larger = new Uint8Array(Math.max(size, this.#store.length * 2));
      larger.set(this.bytes);
      this.#store = larger;
    } else this.#store.fill(0, size, this.#size);
    this.#size = size;
  }

  write(bytes: Uint8Array, at = this.#size): void {
    if (at + bytes.length > this.#size) this.resize(at + bytes.length);
    this.#store.set(bytes, at);
  }
}
