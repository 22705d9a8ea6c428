import { formatDuration } from "../base/duration.js";
import { messageOf } from "../base/errors.js";
import type { HistorySettings } from "./settings.js";
import type { Store } from "./store.js";

/**
 * A call may take `TICKS` timer ticks. A hook that holds the thread delays only one tick, so it cannot make another
 * request's call time out.
 */
const TICK_MS = 400;
const TICKS = 5;
/** After a call has timed out, calls for the same key fail at once for this long. One dispatch then waits only once. */
const PAUSE_MS = 1000;
const RETRY_MS = 1000;
const MAX_PAUSED = 1000;

/** The result of a store call: its value, or why it failed. */
export type StoreResult<T> = { value: T; failure?: undefined } | { value?: undefined; failure: string };

/** Saves the writes that failed earlier. It resolves to whether none is left. */
type Retry = () => Promise<boolean>;

/** Calls the store with a deadline, reports its failures, and retries missed writes until it is back. */
export class StoreCalls {
  /** The latest failure, until a later call succeeds and no write is waiting. */
  failure: string | undefined;
  #pausedUntil = new Map<string, number>();
  #retries = new Set<Retry>();
  /** Counts the calls of `retryLater`, so that a write which fails during a retry is not forgotten. */
  #requests = 0;
  #retryAt = 0;
  #timer: ReturnType<typeof setTimeout> | undefined;
  #closed = false;

  constructor(
    readonly store: Store,
    readonly settings: () => HistorySettings,
    private readonly report: (failure: string) => void,
  ) {}

  /** Never rejects. `key` is usually the session, because at the edge each session has a store of its own. */
  async call<T>(key: string, work: (store: Store) => Promise<T>): Promise<StoreResult<T>> {
    if (Date.now() < (this.#pausedUntil.get(key) ?? 0)) return { failure: this.failure ?? "it is slow" };
    try {
      const value = await this.#withDeadline(key, work(this.store));
      if (this.#retries.size === 0) this.failure = undefined;
      return { value };
    } catch (error) {
      this.failure = messageOf(error);
      this.report(this.failure);
      return { failure: this.failure };
    }
  }

  /** Calls `retry` from time to time, until it succeeds. */
  retryLater(retry: Retry): void {
    this.#retries.add(retry);
    this.#requests++;
    this.#schedule();
  }

  #schedule(): void {
    if (this.#closed || Date.now() < this.#retryAt) return;
    this.#retryAt = Date.now() + RETRY_MS;
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#retry(), RETRY_MS);
    (this.#timer as { unref?(): void }).unref?.();
  }

  /** Retries if it is time to. An edge worker drops its timers with each request, so every dispatch calls this. */
  retryIfDue(): Promise<void> | undefined {
    return this.#retries.size > 0 && Date.now() >= this.#retryAt ? this.#retry() : undefined;
  }

  /** Tries the missed writes one last time, and closes the store. */
  async close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    await this.#retry();
    await this.store.close?.();
  }

  /** A retry stays listed while it runs, because an edge worker may cancel it halfway. */
  async #retry(): Promise<void> {
    const running = Date.now() + TICKS * TICK_MS + RETRY_MS;
    this.#retryAt = running;
    const before = this.#requests;
    for (const retry of [...this.#retries]) {
      if ((await retry()) && this.#requests === before) this.#retries.delete(retry);
    }
    if (this.#retryAt === running) this.#retryAt = 0;
    if (this.#retries.size > 0) this.#schedule();
    else this.failure = undefined;
  }

  #withDeadline<T>(key: string, work: Promise<T>): Promise<T> {
    return new Promise((resolve, reject) => {
      let ticks = 0;
      const tick = () => {
        if (++ticks < TICKS) {
          timer = setTimeout(tick, TICK_MS);
          return;
        }
        if (this.#pausedUntil.size >= MAX_PAUSED) this.#pausedUntil.clear();
        this.#pausedUntil.set(key, Date.now() + PAUSE_MS);
        reject(new Error(`it did not answer in ${formatDuration(TICKS * TICK_MS)}`));
      };
      let timer = setTimeout(tick, TICK_MS);
      work.then(resolve, reject).then(() => clearTimeout(timer));
    });
  }
}
