import { Buffer } from "buffer/index.js";
import { host } from "./host.js";

const isUtf8 = (encoding: unknown) => typeof encoding !== "string" || /^utf-?8$/i.test(encoding);

/** Returns a Buffer that shares the memory of `bytes`. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Object.setPrototypeOf(bytes, Buffer.prototype);
}

/** Returns the bytes of a string, an ArrayBuffer or any view of one. */
export function bytesOf(data: unknown, encoding?: string): Uint8Array {
  if (ArrayBuffer.isView(data)) return new Uint8Array(data.buffer, data.byteOffset, data.byteLength);
  if (data instanceof ArrayBuffer) return new Uint8Array(data);
  if (typeof data === "string") return Buffer.from(data, encoding);
  throw new TypeError('The "data" argument must be of type string or an instance of Buffer, TypedArray, or DataView.');
}

// The `buffer` package has no base64url, and it converts UTF-8 one byte at a time. The host converts it much faster.
const { from } = Buffer;
const { toString: decode } = Buffer.prototype;
Object.assign(Buffer, {
  from(value: unknown, ...rest: unknown[]) {
    if (typeof value !== "string") return Reflect.apply(from, Buffer, [value, ...rest]);
    return isUtf8(rest[0]) ? asBuffer(host("encode", value)) : from(value, String(rest[0]).replace("url", ""));
  },
});
Buffer.prototype.toString = function (this: Buffer, encoding?: string, start?: number, end?: number) {
  if (isUtf8(encoding)) return host("decode", "utf-8", false, this.subarray(start, end));
  if (encoding !== "base64url") return decode.call(this, encoding, start, end);
  return decode.call(this, "base64", start, end).replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
};

/** Returns how many bytes at the end belong to an incomplete UTF-8 character. */
function unfinished(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const byte = bytes[bytes.length - back] ?? 0;
    if ((byte & 0xc0) !== 0x80) return byte >= 0x100 - (0x80 >> back) ? back : 0;
  }
  return 0;
}

/** The web's `TextEncoder`. */
export class TextEncoder {
  readonly encoding = "utf-8";

  encode(text: unknown = ""): Uint8Array {
    return host("encode", String(text));
  }
}

/** The web's `TextDecoder`. */
export class TextDecoder {
  #held: Uint8Array = new Uint8Array();
  #midStream = false;

  constructor(
    readonly encoding = "utf-8",
    private readonly options: { fatal?: boolean; ignoreBOM?: boolean } = {},
  ) {}

  decode(data: unknown = "", { stream = false } = {}): string {
    const bytes = Buffer.concat([this.#held, bytesOf(data)]);
    const end = bytes.length - (stream && isUtf8(this.encoding) ? unfinished(bytes) : 0);
    this.#held = bytes.subarray(end);
    const text = host("decode", this.encoding, this.options.fatal === true, bytes.subarray(0, end));
    const keepsMark = this.#midStream || this.options.ignoreBOM;
    this.#midStream = stream;
    return keepsMark ? text : text.replace(/^\uFEFF/, "");
  }
}

/** Node's `StringDecoder`. */
export class StringDecoder {
  #decoder: TextDecoder;

  constructor(encoding = "utf-8") {
    this.#decoder = new TextDecoder(encoding, { ignoreBOM: true });
  }

  write(data: unknown): string {
    return this.#decoder.decode(data, { stream: true });
  }

  end(data?: unknown): string {
    return this.#decoder.decode(data);
  }
}

export { Buffer };
