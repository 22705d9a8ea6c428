import { asBuffer, Buffer, bytesOf } from "./bytes.js";
import { host, watched } from "./host.js";

class Hash {
  #parts: Uint8Array[] = [];

  constructor(
    private readonly name: string,
    private readonly key?: Uint8Array,
  ) {}

  update(data: unknown, encoding?: string): this {
    this.#parts.push(bytesOf(data, encoding).slice());
    return this;
  }

  digest(encoding?: string): Buffer | string {
    const { name, key } = this;
    const bytes = Buffer.concat(key ? [key, ...this.#parts] : this.#parts);
    const digest = asBuffer(host("digest", name.toLowerCase().replace("-", ""), key?.length ?? null, bytes));
    return encoding ? digest.toString(encoding) : digest;
  }
}

function getRandomValues<T extends ArrayBufferView>(view: T): T {
  const bytes = bytesOf(view);
  for (let at = 0; at < bytes.length; at += 65_536) bytes.set(host("random", bytes.length - at), at);
  return view;
}

const randomBytes = (size: number) => getRandomValues(Buffer.alloc(size));

function randomUUID(): string {
  const variant = "89ab"[Math.floor(random() * 4)];
  return randomBytes(16)
    .toString("hex")
    .replace(/(.{8})(.{4}).(.{3}).(.{3})/, `$1-$2-4$3-${variant}$4-`);
}

const pool = new Uint32Array(512);
let drawn = pool.length;

/**
 * Replaces `Math.random`. QuickJS seeds its own before the image is captured, so every run would get the same numbers.
 */
export function random(): number {
  if (drawn === pool.length) {
    getRandomValues(pool);
    drawn = 0;
  }
  return (((pool[drawn++] ?? 0) >>> 11) * 2 ** 32 + (pool[drawn++] ?? 0)) / 2 ** 53;
}

const subtle = watched("crypto.subtle", {
  digest: async (name: string | { name: string }, data: unknown) =>
    bytesOf(new Hash(typeof name === "string" ? name : name.name).update(data).digest()).buffer,
});

/** The web's `crypto`. */
export const webcrypto = { getRandomValues, randomUUID, subtle };

/** Node's `crypto`. */
export const crypto = {
  ...webcrypto,
  webcrypto,
  randomBytes,
  createHash: (name: string) => new Hash(name),
  createHmac: (name: string, key: unknown) => new Hash(name, bytesOf(key)),
  hash: (name: string, data: unknown, encoding = "hex") => new Hash(name).update(data).digest(encoding),
  randomInt(first: number, second?: number) {
    const [least, limit] = second === undefined ? [0, first] : [first, second];
    return least + Math.floor(random() * (limit - least));
  },
  timingSafeEqual(a: Uint8Array, b: Uint8Array) {
    if (a.length !== b.length) throw new RangeError("Input buffers must have the same byte length");
    return a.reduce((difference, byte, at) => difference | (byte ^ (b[at] ?? 0)), 0) === 0;
  },
};
