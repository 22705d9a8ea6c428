import type { Bytes } from "./bytes.js";
import type { Stream } from "./streams.js";

const BUFFER_BYTES = 8192;

/** Buffered output. A write never blocks, so code that is not a generator can write too. */
export class Writer {
  #buffer: Bytes = "";

  constructor(
    readonly stream: Stream,
    private readonly onClose: () => void = () => {},
  ) {}

  write(bytes: Bytes): void {
    this.#buffer += bytes;
    if (this.#buffer.length >= BUFFER_BYTES) this.flush();
  }

  flush(): void {
    const bytes = this.#buffer;
    this.#buffer = "";
    if (bytes) this.stream.write(bytes);
  }

  /** Flushes, and lets go of the stream. The end of the program does that too. */
  close(): void {
    try {
      this.flush();
    } finally {
      this.onClose();
    }
  }
}
