import { MAX_TIMER_MS } from "../base/duration.js";

/** One running task. Its signal is created on first use, because that costs more than a dispatch that matches no hook. */
export type Work = Pick<AbortController, "signal">;

/** The hooks that are running or queued, so that closing can wait for them and then end them. */
export class Workload {
  #running = new Map<AbortController, Promise<unknown>>();

  /** Runs `work` with a signal that aborts with the caller's, or when a drain has run out of time. */
  run<T>(work: (own: Work) => Promise<T>, caller?: AbortSignal): Promise<T> {
    const controller = new AbortController();
    const forward = () => controller.abort(caller?.reason);
    if (caller?.aborted) forward();
    caller?.addEventListener("abort", forward);
    const done = work(controller).finally(() => {
      caller?.removeEventListener("abort", forward);
      this.#running.delete(controller);
    });
    this.#running.set(controller, done);
    return done;
  }

  /** Resolves when all work has ended. Work that is still running after `ms` is aborted with `reason`. */
  async drain(ms: number, reason: Error): Promise<void> {
    let expired = false;
    const abortAll = () => {
      expired = true;
      for (const controller of this.#running.keys()) controller.abort(reason);
    };
    const timer = setTimeout(abortAll, Math.min(ms, MAX_TIMER_MS));
    while (this.#running.size > 0) {
      if (expired) abortAll();
      await Promise.allSettled(this.#running.values());
    }
    clearTimeout(timer);
  }
}
