import type { Meter } from "../meter.js";
import type { Notes } from "../notes.js";
import type { Value } from "./values.js";

/** How many of the meter's steps one step of a filter takes. */
const METER_STEPS = 5;
const BYTES_PER_STEP = 128;
/** The memory that a value is assumed to take, beside its text or its members. */
export const SLOT_BYTES = 16;
/** The memory that an empty object takes on the host's heap, beside its slot. */
export const OBJECT_BYTES = 160;
/** Smaller values are not counted as live, because the depth of the stack bounds them. */
const SMALL_BYTES = 1024;

/** Charges a jq program's work and values to the meter of its run. */
export class Budget {
  readonly meter: Meter;
  /** The size of all the values made so far, whether they are still live or not. */
  #madeBytes = 0;
  #weights = new WeakMap<object, number>();

  constructor(private readonly owner: { meter: Meter; hold(bytes: number): void; run: { notes: Notes } }) {
    this.meter = owner.meter;
  }

  /** More members than any list may have. */
  get mostMembers(): number {
    return Math.ceil(this.meter.limits.memoryBytes / SLOT_BYTES) + 1;
  }

  /** Warns that an integer in the input lost digits. jq 1.7 would pass it on unchanged. */
  noteRounding(): void {
    this.owner.run.notes.warn("jq-digits", "Its jq input has an integer above 2^53, which the sandbox rounded.");
  }

  /** Charges for steps of the program. */
  step(count = 1): void {
    this.meter.step(count * METER_STEPS);
  }

  /** A value's size, with a member counted each time that it appears. The cost of printing or comparing it follows that. */
  weigh(value: Value): number {
    if (typeof value !== "object" || value === null) return SLOT_BYTES + (typeof value === "string" ? value.length : 0);
    let weight = this.#weights.get(value);
    if (weight !== undefined) return weight;
    weight = Array.isArray(value) ? 2 * SLOT_BYTES : OBJECT_BYTES;
    if (Array.isArray(value)) for (const member of value) weight += this.weigh(member);
    else for (const [key, member] of value) weight += this.weigh(key) + this.weigh(member);
    if (weight >= SMALL_BYTES) this.#weights.set(value, weight);
    return weight;
  }

  /** Charges for work that goes through all of a value. */
  scan(value: Value, times = 1): void {
    this.step((this.weigh(value) * times) / BYTES_PER_STEP);
  }

  /** Stops the run if a new value of this size would not fit. Call it before the value is made. */
  allow(bytes: number): void {
    this.meter.allow(bytes);
  }

  /** Charges for a new value. `bytes` is the part of it that is new, by default all but its members. */
  made<T extends Value>(value: T, bytes = ownBytes(value)): T {
    this.#madeBytes += bytes;
    this.step(bytes / BYTES_PER_STEP);
    this.allow(bytes);
    if (this.weigh(value) > this.meter.limits.memoryBytes) this.meter.overflow("memory");
    return value;
  }

  /** Computes a value, and counts its new part as live for as long as the rest of the filter works on it. */
  keep(compute: () => Value): Iterable<{ value: Value }> {
    const before = this.#madeBytes;
    const value = compute();
    const bytes = this.#madeBytes - before;
    return bytes < SMALL_BYTES ? [{ value }] : this.holding({ value }, Math.min(bytes, this.weigh(value)));
  }

  /** Yields one item, and counts so many bytes as live until the next one is asked for. */
  *holding<T>(item: T, bytes: number): Generator<T> {
    this.owner.hold(bytes);
    try {
      yield item;
    } finally {
      this.owner.hold(-bytes);
    }
  }

  /** Makes a list, and stops as soon as it is too large. */
  collect<T extends Value>(values: Iterable<T>): T[] {
    const list: T[] = [];
    let [held, last, before] = [0, 0, this.#madeBytes];
    try {
      for (const value of values) {
        // The filter that made a member counts it until the next one is asked for.
        held += last;
        this.owner.hold(last);
        last = SLOT_BYTES + Math.min(this.#madeBytes - before, this.weigh(value));
        before = this.#madeBytes;
        this.step();
        list.push(value);
      }
    } finally {
      this.owner.hold(-held);
    }
    return this.made(list);
  }
}

function ownBytes(value: Value): number {
  if (value instanceof Map) return OBJECT_BYTES + 2 * value.size * SLOT_BYTES;
  return Array.isArray(value) ? (2 + value.length) * SLOT_BYTES : typeof value === "string" ? value.length : 0;
}
