import { flatten } from "../../patterns/text-builder.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { Cell, Table } from "./cells.js";
import { Input, NO_FIELD } from "./values.js";

/** What the host keeps for an element of an array beside its texts, and for any other value. */
export const ELEMENT_BYTES = 128;
export const VALUE_BYTES = 32;
const LONGEST_HASHED = 16_383;
const LIST_SLOT_BYTES = 16;
const TABLE_BYTES = 256;
const LEAST_BETWEEN_COUNTS = 262_144;
/** Texts are copied in bulk, which is much quicker than reading or writing them. */
const COPIED_BYTES_PER_STEP = 256;

/**
 * Holds a program to the memory limit. Nothing tells when a value is freed. So whenever the program has made an eighth
 * of what it had, everything that it can still reach is counted again.
 */
export class Memory {
  #liveBytes = 0;
  #longKeys = 0;
  #untilCount = LEAST_BETWEEN_COUNTS;

  constructor(
    private readonly context: Context,
    private readonly roots: () => unknown[],
  ) {}

  /** Charges for a value of this size, before it is made. */
  charge(bytes: number): void {
    this.context.step(bytes / COPIED_BYTES_PER_STEP);
    this.#untilCount -= bytes;
    if (this.#untilCount > 0) return;
    const liveBytes = this.#count();
    this.context.hold(liveBytes - this.#liveBytes);
    this.context.meter.allow(bytes);
    this.#liveBytes = liveBytes;
    this.#untilCount = Math.max(LEAST_BETWEEN_COUNTS, liveBytes / 8);
  }

  /** Charges for looking up a key, which may add an element. */
  chargeKey({ length }: Bytes): void {
    this.charge(ELEMENT_BYTES + length);
    // V8 hashes a very long text by its length alone, so it may be compared with all such keys.
    if (length > LONGEST_HASHED)
      this.context.step((length * Math.min(++this.#longKeys, this.#liveBytes / length)) / 1024);
  }

  #count(): number {
    const seen = new Set<object>();
    const pending: Iterable<unknown>[] = [this.roots()];
    let [bytes, values] = [0, 0];
    for (let list = pending.pop(); list; list = pending.pop()) {
      for (const member of list) {
        const held = member instanceof Cell ? member.value : member;
        const value = held instanceof Input ? held.text : held;
        values++;
        if (held === NO_FIELD) continue;
        bytes += held instanceof Input ? 2 * VALUE_BYTES : VALUE_BYTES;
        if (typeof value === "string") bytes += flatten(value).length;
        else if (Array.isArray(value)) {
          bytes += value.length * LIST_SLOT_BYTES;
          pending.push(value);
        } else if (value instanceof Table && !seen.has(value)) {
          seen.add(value);
          bytes += TABLE_BYTES + value.cells.size * (ELEMENT_BYTES - 2 * VALUE_BYTES);
          pending.push(value.cells.keys(), value.cells.values());
        }
      }
    }
    this.context.step(values / 4);
    return bytes;
  }
}
