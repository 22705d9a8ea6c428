import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { fail } from "./messages.js";

/** The options with which `comm` and `join` are told how to treat an input that is not sorted. */
export const ORDER_OPTIONS = {
  check: "--check-order",
  noCheck: "--nocheck-order",
  zero: "-z --zero-terminated",
} as const;

/** Watches that two inputs are sorted. By default, disorder only counts after a line that has no partner. */
export class OrderCheck {
  hasUnpaired = false;
  #mode: string | undefined;
  #reported = new Set<number>();

  constructor(
    private readonly context: Context,
    given: { key: string }[],
  ) {
    this.#mode = given.findLast(({ key }) => key === "check" || key === "noCheck")?.key;
  }

  /** Takes the keys of two lines that follow each other in one input. */
  compare(side: number, before: Bytes | undefined, after: Bytes | undefined, message: Bytes): void {
    if (before === undefined || after === undefined || before <= after) return;
    if (this.#mode === "check") fail(message);
    if (this.#mode || !this.hasUnpaired || this.#reported.has(side)) return;
    this.#reported.add(side);
    this.context.warn(message);
  }

  /** The exit status. */
  finish(): number {
    return this.#reported.size > 0 ? fail("input is not in sorted order") : 0;
  }
}
