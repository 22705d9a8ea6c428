import { asBuffer, Buffer, bytesOf } from "./bytes.js";
import { EventEmitter, type Listener } from "./emitter.js";
import { host } from "./host.js";
import { nextTick, timing } from "./loop.js";

/** Standard input or a file, as a stream. All data is available at the start, so it arrives as one chunk. */
export class Readable extends EventEmitter {
  readable = true;
  readableEnded = false;
  #encoding: string | undefined;
  #rest: Buffer | undefined;
  #flowing = false;
  #scheduled = false;
  #announced = false;

  constructor(private readonly file: number | string) {
    super();
  }

  protected override listening(name: string | symbol): void {
    if (name === "data") this.resume();
    if (name === "readable") this.#schedule();
  }

  #schedule(): void {
    if (this.#scheduled || !this.readable) return;
    this.#scheduled = true;
    timing.setImmediate(() => {
      this.#scheduled = false;
      try {
        this.#load();
      } catch (error) {
        this.emit("error", error);
        return;
      }
      if (this.readable) this.#deliver();
    });
  }

  #load(): Buffer {
    this.#rest ??= asBuffer(host("readAll", this.file));
    return this.#rest;
  }

  #deliver(): void {
    const isFirst = !this.#announced;
    this.#announced = true;
    if (this.listenerCount("readable") > 0) this.emit("readable");
    else if (this.#flowing) this.read();
    else return;
    if (this.#load().length > 0) return;
    // As in Node, the promise jobs that a data listener starts run before the `end` event.
    if (isFirst) this.#schedule();
    else {
      this.readableEnded = true;
      this.emit("end");
      this.destroy();
    }
  }

  read(size = Number.POSITIVE_INFINITY): Buffer | string | null {
    // In Node, no data is available before the first event.
    if (!this.#announced) {
      this.#schedule();
      return null;
    }
    const all = this.#load();
    if (all.length === 0) return null;
    const bytes = all.slice(0, Math.min(size, all.length));
    this.#rest = all.slice(bytes.length);
    const chunk = this.#encoding ? bytes.toString(this.#encoding) : bytes;
    this.emit("data", chunk);
    this.#schedule();
    return chunk;
  }

  setEncoding(encoding = "utf8"): this {
    this.#encoding = encoding;
    return this;
  }

  resume(): this {
    this.#flowing = true;
    this.#schedule();
    return this;
  }

  pause(): this {
    this.#flowing = false;
    return this;
  }

  destroy(): this {
    if (this.readable) nextTick(() => this.emit("close"));
    this.readable = false;
    return this;
  }

  close(): void {
    this.destroy();
  }

  ref(): this {
    return this;
  }

  unref(): this {
    return this;
  }

  pipe<T extends Writable>(target: T): T {
    this.on("data", (chunk) => target.write(chunk)).on("end", () => target.fd > 2 && target.end());
    return target;
  }

  toArray(): Promise<(Buffer | string)[]> {
    const chunks: (Buffer | string)[] = [];
    return new Promise((resolve, reject) => {
      if (!this.readable) resolve(chunks);
      this.on("data", (chunk) => chunks.push(chunk))
        .on("error", reject)
        .on("close", () => resolve(chunks));
    });
  }

  async *[Symbol.asyncIterator]() {
    yield* await this.toArray();
  }
}

/** Standard output or a file, as a stream. Every write completes immediately. */
export class Writable extends EventEmitter {
  writable = true;

  constructor(readonly fd: number) {
    super();
  }

  write(data: unknown, ...rest: unknown[]): boolean {
    const encoding = typeof rest[0] === "string" ? rest[0] : undefined;
    host("write", this.fd, null, typeof data === "string" && !encoding ? data : bytesOf(data, encoding));
    const done = rest[rest.length - 1];
    if (typeof done === "function") nextTick(done as Listener);
    return true;
  }

  end(...args: unknown[]): this {
    const done = typeof args[args.length - 1] === "function" ? (args.pop() as Listener) : undefined;
    if (args[0] !== undefined) this.write(args[0], args[1]);
    if (this.fd > 2 && this.writable) host("close", this.fd);
    this.writable = false;
    nextTick(() => [done?.(), this.emit("finish"), this.emit("close")]);
    return this;
  }

  setDefaultEncoding(): this {
    return this;
  }
}

async function buffer(stream: AsyncIterable<unknown>): Promise<Buffer> {
  const chunks: Uint8Array[] = [];
  for await (const chunk of stream) chunks.push(bytesOf(chunk));
  return Buffer.concat(chunks);
}

/** Node's `stream/consumers`. */
export const consumers = {
  buffer,
  text: async (stream: AsyncIterable<unknown>) => (await buffer(stream)).toString(),
  json: async (stream: AsyncIterable<unknown>) => JSON.parse((await buffer(stream)).toString()),
};
