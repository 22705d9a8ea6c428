import type { Meter } from "../meter.js";
import type { Value } from "./values.js";

const STEP_MS = 0.001;
const STEPS_PER_READING = 256;
const BYTES_PER_STEP = 128;
/** What a value is taken to cost beside its text or its members. */
export const SLOT_BYTES = 16;
/** Values live on the host's heap, where nothing tells when they are freed. So all that a program makes is bounded too. */
const TURNOVER = 16;

/** Holds one jq program to the limits of its run. */
export class Budget {
  #steps = 0;
  #madeBytes = 0;
  #weights = new WeakMap<object, number>();

  constructor(private readonly meter: Meter) {}

  /** More members than any list may have. */
  get mostMembers(): number {
    return Math.ceil(this.meter.limits.memoryBytes / SLOT_BYTES) + 1;
  }

  /** Charges for steps of the program. */
  step(count = 1): void {
    this.#steps += count;
    if (this.#steps < STEPS_PER_READING) return;
    this.meter.spend(this.#steps * STEP_MS);
    this.#steps = 0;
  }

  /** A value's size, with a member counted each time that it appears. That is what printing or comparing it costs. */
  weigh(value: Value): number {
    if (typeof value !== "object" || value === null) return SLOT_BYTES + (typeof value === "string" ? value.length : 0);
    let weight = this.#weights.get(value);
    if (weight !== undefined) return weight;
    weight = SLOT_BYTES;
    if (Array.isArray(value)) for (const member of value) weight += this.weigh(member);
    else for (const [key, member] of value) weight += this.weigh(key) + this.weigh(member);
    this.#weights.set(value, weight);
    return weight;
  }

  /** Charges for work that goes through all of a value. */
  scan(value: Value, times = 1): void {
    this.step((this.weigh(value) * times) / BYTES_PER_STEP);
  }

  /** Stops the run before it makes a value of this size, if that is too large. */
  allow(bytes: number): void {
    if (bytes > this.meter.limits.memoryBytes) this.meter.overflow("memory");
  }

  /** Charges for a new value, whose members were charged for already. */
  made<T extends Value>(value: T): T {
    const members = value instanceof Map ? 2 * value.size : Array.isArray(value) ? value.length : 0;
    const bytes = typeof value === "string" ? value.length : members * SLOT_BYTES;
    this.#madeBytes += bytes;
    this.step(bytes / BYTES_PER_STEP);
    this.allow(Math.max(this.weigh(value), this.#madeBytes / TURNOVER));
    return value;
  }

  /** Makes a list, and stops as soon as it is too large. */
  collect<T extends Value>(values: Iterable<T>): T[] {
    const list: T[] = [];
    let weight = 0;
    for (const value of values) {
      weight += this.weigh(value);
      this.allow(weight);
      this.step();
      list.push(value);
    }
    return this.made(list);
  }
}
