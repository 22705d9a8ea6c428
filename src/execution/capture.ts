/** Appended to output that was truncated at the cap. */
export const TRUNCATION_MARKER = "...[truncated]";

/** How many bytes are also kept from the end of a truncated stream. */
const END_BYTES = 2048;

/** Keeps the start of a stream up to a cap, and the last few bytes beyond the cap. */
export class Capture {
  /** Whether more was written than was kept. */
  truncated = false;
  #chunks: Uint8Array[] = [];
  #room: number;
  #end = new Uint8Array();

  constructor(maxBytes: number) {
    this.#room = maxBytes;
  }

  /** Copies the bytes that it keeps, so the caller may reuse `bytes`. */
  write(bytes: Uint8Array): void {
    const kept = Math.min(bytes.length, this.#room);
    if (kept < bytes.length) {
      this.truncated = true;
      const added = bytes.subarray(Math.max(kept, bytes.length - END_BYTES));
      const earlier = this.#end.subarray(Math.max(0, this.#end.length + added.length - END_BYTES));
      this.#end = new Uint8Array(earlier.length + added.length);
      this.#end.set(earlier);
      this.#end.set(added, earlier.length);
    }
    if (kept > 0) this.#chunks.push(new Uint8Array(bytes.subarray(0, kept)));
    this.#room -= kept;
  }

  /** Returns the end of the output beyond the cap, or `undefined` if nothing was truncated. */
  end(): string | undefined {
    return this.truncated ? new TextDecoder().decode(this.#end) : undefined;
  }

  /** Returns the kept output, decoded as UTF-8. A character that the cap split is omitted. */
  text(): string {
    if (this.#chunks.length === 0) return this.truncated ? TRUNCATION_MARKER : "";
    const decoder = new TextDecoder();
    const text = this.#chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join("");
    return text + (this.truncated ? TRUNCATION_MARKER : decoder.decode());
  }
}
