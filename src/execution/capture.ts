/** Ends output that was cut at the cap. */
const TRUNCATION_MARKER = "...[truncated]";

/** Keeps the first bytes of a stream and forgets the rest. */
export class Capture {
  /** Whether more was written than was kept. */
  truncated = false;
  #chunks: Uint8Array[] = [];
  #room: number;

  constructor(maxBytes: number) {
    this.#room = maxBytes;
  }

  /** Copies what fits, so the caller may reuse `bytes`. */
  write(bytes: Uint8Array): void {
    const kept = Math.min(bytes.length, this.#room);
    if (kept < bytes.length) this.truncated = true;
    if (kept > 0) this.#chunks.push(new Uint8Array(bytes.subarray(0, kept)));
    this.#room -= kept;
  }

  /** What was kept, as UTF-8. A character that the cap split is left out. */
  text(): string {
    if (this.#chunks.length === 0) return this.truncated ? TRUNCATION_MARKER : "";
    const decoder = new TextDecoder();
    const text = this.#chunks.map((chunk) => decoder.decode(chunk, { stream: true })).join("");
    return text + (this.truncated ? TRUNCATION_MARKER : decoder.decode());
  }
}
