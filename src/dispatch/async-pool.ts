/** The size of the pool that async hooks run in. */
export interface PoolLimits {
  workers: number;
  queue: number;
}

/** Runs a few jobs at a time, in order, and refuses a job if its queue is full. */
export class AsyncPool {
  #busy = 0;
  #waiting: (() => void)[] = [];

  constructor(private readonly limits: () => PoolLimits) {}

  /** Returns the job's result. If the queue is full, it returns `undefined` immediately. */
  submit<T>(job: () => Promise<T>): Promise<T> | undefined {
    const { workers, queue } = this.limits();
    if (this.#busy >= workers && this.#waiting.length >= queue) return undefined;
    // The job starts after a timer, so that starting it does not delay the dispatch that queued it.
    const turn = new Promise<void>((start) => {
      if (this.#busy < workers) {
        this.#busy++;
        setTimeout(start);
      } else this.#waiting.push(start);
    });
    return turn.then(job).finally(() => {
      const next = this.#waiting.shift();
      if (next) next();
      else this.#busy--;
    });
  }
}
