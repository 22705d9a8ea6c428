/** Ends output that was cut at the cap. */
export const TRUNCATION_MARKER = "...[truncated]";

/** How much of the end of a stream is kept besides. */
const END_BYTES = 2048;

/** Keeps the first bytes of a stream, and its last few. */
export class Capture {
  /** Whether more was written than was kept. */
  truncated = false;
  #chunks: Uint8Array[] = [];
  #room: number;
  #end = new Uint8Array();

  constructor(maxBytes: number) {
    this.#room = maxBytes;
  }

  /** Copies what fits, so the caller may reuse `bytes`. */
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

  /** The end of what was past the cap, if anything was. */
  end(): string | undefined {
    return this.truncated ? new TextDecoder().decode(this.#end) : undefined;
  }

  /** What was kept, as UTF-8. A character that the cap split is left out. */
  text(): string {
    if (this.#chunks.length === 0) return this.truncated ? TRUNCATION_MARKER : "";
    const decoder = new TextDecoder();
    const text = this.#chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join("");
    return text + (this.truncated ? TRUNCATION_MARKER : decoder.decode());
  }
}
