import type { Listener } from "./emitter.js";

/** The event loop's clock. It advances only when the host reports that time has passed. */
let now = 0;
let lastId = 0;
const timers = new Map<number, Timer>();
const ticks: (() => void)[] = [];

/** The object that `setTimeout` returns. */
class Timer {
  readonly id = ++lastId;
  due = 0;
  #keepsAlive = true;

  constructor(
    readonly task: () => void,
    readonly delay: number,
    readonly repeats: boolean,
  ) {
    this.refresh();
  }

  refresh(): this {
    this.due = now + this.delay;
    timers.set(this.id, this);
    return this;
  }

  ref(): this {
    this.#keepsAlive = true;
    return this;
  }

  unref(): this {
    this.#keepsAlive = false;
    return this;
  }

  hasRef(): boolean {
    return this.#keepsAlive;
  }

  [Symbol.toPrimitive](): number {
    return this.id;
  }
}

const delayOf = (ms: unknown) => (Number(ms) >= 1 && Number(ms) < 2 ** 31 ? Number(ms) : 1);
const clear = (timer: unknown) => void timers.delete(Number(timer));

/** Node's `timers`. */
export const timing = {
  setTimeout: (task: Listener, ms?: number, ...args: never[]) => new Timer(() => task(...args), delayOf(ms), false),
  setInterval: (task: Listener, ms?: number, ...args: never[]) => new Timer(() => task(...args), delayOf(ms), true),
  setImmediate: (task: Listener, ...args: never[]) => new Timer(() => task(...args), 0, false),
  clearTimeout: clear,
  clearInterval: clear,
  clearImmediate: clear,
};

/** Node's `timers/promises`. */
export const promisedTiming = {
  setTimeout: (ms?: number, value?: unknown) => new Promise((resolve) => timing.setTimeout(() => resolve(value), ms)),
  setImmediate: (value?: unknown) => new Promise((resolve) => timing.setImmediate(() => resolve(value))),
};

/** Runs what `nextTick` has queued. */
export function runTicks(): void {
  for (let tick = ticks.shift(); tick; tick = ticks.shift()) tick();
}

/** `process.nextTick`. */
export function nextTick(task: Listener, ...args: never[]): void {
  if (ticks.push(() => task(...args)) === 1) queueMicrotask(runTicks);
}

/**
 * Runs the next timer and returns 0 if that timer is due. Otherwise returns the time until it is due, or `undefined` if
 * nothing keeps the process alive.
 */
export function runTimer(passedMs: number, isWaiting: boolean): number | undefined {
  now += passedMs;
  let next: Timer | undefined;
  let isAlive = isWaiting;
  for (const timer of timers.values()) {
    if (!next || timer.due < next.due) next = timer;
    isAlive ||= timer.hasRef();
  }
  if (!isAlive) return undefined;
  if (!next) return Number.POSITIVE_INFINITY;
  if (next.due > now + 1e-6) return next.due - now;
  timers.delete(next.id);
  if (next.repeats) next.refresh();
  next.task();
  runTicks();
  return 0;
}
