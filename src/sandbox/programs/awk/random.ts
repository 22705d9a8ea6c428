const DEGREE = 63;
const SHUFFLED = 512;

/** gawk's random numbers: an additive generator, read through a shuffled table. A seed gives the same sequence. */
export class Random {
  seed = 1;
  #state: number[] = [];
  #at = 0;
  #table: number[] = [];
  #last = 0;

  /** Gives the seed that it had. */
  reseed(seed: number): number {
    const before = this.seed;
    this.seed = seed;
    this.#state = [];
    return before;
  }

  /** A number from 0 to below 1. */
  next(): number {
    if (this.#state.length === 0) this.#start();
    return 0.5 + (this.#shuffled() / 2 ** 31 + this.#shuffled()) / 2 ** 31 - 0.5;
  }

  #start(): void {
    for (let value = this.seed | 0; this.#state.push(value) < DEGREE; ) {
      value = (16807 * (value || 123459876)) % 0x7fffffff;
      if (value < 0) value += 0x7fffffff;
    }
    this.#at = 0;
    this.#table = Array.from({ length: SHUFFLED }, () => this.#added());
    this.#last = this.#added();
    for (let count = 0; count < 10 * DEGREE; count++) this.#shuffled();
  }

  #added(): number {
    const before = this.#state[this.#at] ?? 0;
    this.#at = (this.#at + 1) % DEGREE;
    const sum = (before + (this.#state[this.#at] ?? 0)) | 0;
    this.#state[this.#at] = sum;
    return sum >>> 1;
  }

  #shuffled(): number {
    const index = this.#last % SHUFFLED;
    this.#last = this.#table[index] ?? 0;
    this.#table[index] = this.#added();
    return this.#last;
  }
}
