/** The size of the pool that async hooks run in. */
export interface PoolLimits {
  workers: number;
  queue: number;
}

/** Runs a few jobs at a time, in the order that they came, and refuses more than it can hold. */
export class AsyncPool {
  #busy = 0;
  #waiting: (() => void)[] = [];

  constructor(private readonly limits: () => PoolLimits) {}

  /** Gives the job's result, or at once `undefined` if the queue is full. */
  submit<T>(job: () => Promise<T>): Promise<T> | undefined {
    const { workers, queue } = this.limits();
    if (this.#busy >= workers && this.#waiting.length >= queue) return undefined;
    // The job starts after a timer, so that its start-up is no part of the answer to the dispatch that queued it.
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
