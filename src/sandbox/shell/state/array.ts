import type { Bytes } from "../../system/bytes.js";

/** An index, or the key of an associative array. */
export type Key = number | Bytes;

/** What an element or a variable is taken to cost beside its text. */
export const ENTRY_BYTES = 64;

/** bash's hash function, FNV-1 on signed bytes. */
function hash(key: Bytes): number {
  let value = 0x811c9dc5;
  for (let at = 0; at < key.length; at++) value = Math.imul(value, 0x01000193) ^ ((key.charCodeAt(at) << 24) >> 24);
  return value;
}

/** An indexed or an associative array. */
export class ShellArray {
  /** How much memory it is taken to use. */
  bytes = 0;
  #items = new Map<Key, Bytes>();
  #end = 0;
  #inOrder = true;

  constructor(readonly associative = false) {}

  /** An indexed array of these values. */
  static of(values: readonly Bytes[]): ShellArray {
    const array = new ShellArray();
    for (const value of values) array.set(array.end, value);
    return array;
  }

  get size(): number {
    return this.#items.size;
  }

  /** One past the highest index. */
  get end(): number {
    return this.#end;
  }

  /** The key that the array's name stands for by itself. */
  get firstKey(): Key {
    return this.associative ? "0" : 0;
  }

  get(key: Key): Bytes | undefined {
    return this.#items.get(key);
  }

  set(key: Key, value: Bytes): void {
    const old = this.#items.get(key);
    this.bytes += value.length - (old?.length ?? -ENTRY_BYTES - (typeof key === "string" ? key.length : 0));
    if (old === undefined && typeof key === "number") {
      if (key < this.end) this.#inOrder = false;
      else this.#end = key + 1;
    }
    this.#items.set(key, value);
  }

  /** Returns how many elements it had to look at, for the meter. */
  delete(key: Key): number {
    const old = this.#items.get(key);
    if (old === undefined) return 1;
    this.bytes -= old.length + ENTRY_BYTES + (typeof key === "string" ? key.length : 0);
    this.#items.delete(key);
    if (typeof key !== "number" || key + 1 < this.#end) return 1;
    const isDense = this.#items.has(key - 1);
    this.#end = isDense ? key : Number(this.keys().at(-1) ?? -1) + 1;
    return isDense ? 1 : this.size;
  }

  /** In bash's order. For an associative array that is the order of its hash table, on which scripts come to rely. */
  keys(): Key[] {
    const keys = [...this.#items.keys()];
    if (!this.associative) return this.#inOrder ? keys : keys.sort((a, b) => Number(a) - Number(b));
    let buckets = 1024;
    while (keys.length > buckets * 2) buckets *= 4;
    const placed = keys.reverse().map((key) => ({ key, bucket: hash(String(key)) & (buckets - 1) }));
    return placed.sort((a, b) => a.bucket - b.bucket).map(({ key }) => key);
  }

  values(): Bytes[] {
    if (!this.associative && this.#inOrder) return [...this.#items.values()];
    return this.keys().map((key) => this.#items.get(key) ?? "");
  }

  copy(): ShellArray {
    const copy = new ShellArray(this.associative);
    copy.bytes = this.bytes;
    copy.#items = new Map(this.#items);
    copy.#end = this.#end;
    copy.#inOrder = this.#inOrder;
    return copy;
  }
}
