import { EventEmitter } from "./emitter.js";
import type { Readable } from "./streams.js";

class Interface extends EventEmitter {
  #closed = false;

  constructor(private readonly input: Readable) {
    super();
    let partial = "";
    input.on("data", (chunk) => {
      const lines = (partial + chunk).split(/\r\n|\n|\r/);
      partial = lines.pop() ?? "";
      for (const line of lines) this.emit("line", line);
    });
    input.on("end", () => {
      if (partial && !this.#closed) this.emit("line", partial);
      this.close();
    });
    input.on("error", (error) => this.emit("error", error));
  }

  close(): void {
    if (this.#closed) return;
    this.#closed = true;
    this.input.pause();
    this.emit("close");
  }

  question(_prompt: string, answer?: (line: string) => void): Promise<string> {
    return new Promise((resolve) => this.once("line", answer ?? resolve));
  }

  async *[Symbol.asyncIterator]() {
    const lines: string[] = [];
    await new Promise((resolve, reject) => {
      this.on("line", (line) => lines.push(line))
        .on("close", resolve)
        .on("error", reject);
    });
    yield* lines;
  }
}

/** Node's `readline`. */
export const readline = {
  Interface,
  createInterface: (given: Readable | { input: Readable }) => new Interface("input" in given ? given.input : given),
};
