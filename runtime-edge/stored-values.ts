import { SkillrigError } from "../src/base/errors.js";
import type { Lapse } from "../src/events/lapse.js";
import type { StoreCalls } from "../src/history/store-calls.js";

/** How long past its poll interval a copy still counts as current while the store cannot be read. */
const GRACE_MS = 30_000;

/** One instance's copy of the store's lasting values: which skills are enabled, and the managed hooks. */
export class StoredValues {
  /** The values of the last read that succeeded, with this instance's writes since then. */
  current: Readonly<Record<string, string>> = {};
  /** Why the latest read failed. */
  failure: string | undefined;
  #readAt = Number.NEGATIVE_INFINITY;
  #triedAt = Number.NEGATIVE_INFINITY;
  /** Numbers the reads and writes, so that a slow read never replaces what a later call has learned. */
  #begun = 0;
  #newest = 0;

  constructor(
    private readonly calls: StoreCalls,
    private readonly pollMs: () => number,
  ) {}

  /** Whether the copy is too old to rely on, or was never read. */
  get isStale(): boolean {
    return Date.now() - this.#readAt > this.pollMs() + GRACE_MS;
  }

  /** Whether it is time to read again. */
  get isDue(): boolean {
    return this.isStale || Date.now() - this.#triedAt >= this.pollMs();
  }

  /** The lapse that lasts while the copy is stale and cannot be renewed. */
  get lapses(): Lapse[] {
    if (this.failure === undefined || !this.isStale) return [];
    const message = `The hooks and skill switches that an admin stored cannot be read, so guards may be missing: ${this.failure}`;
    const hint = "The gateway tries again on each request. If this lasts, check its store.";
    return [{ kind: "state", guard: "managed hooks", message, hint }];
  }

  /** Renews the copy. It never rejects, and returns the failure if there is one. */
  async read(): Promise<string | undefined> {
    const [number, startedAt] = [++this.#begun, Date.now()];
    this.#triedAt = startedAt;
    const { value, failure } = await this.calls.call("", (store) => store.values(""));
    if (number < this.#newest) return failure;
    this.failure = failure;
    if (value) [this.current, this.#newest, this.#readAt] = [value, number, startedAt];
    return failure;
  }

  /** Sets or removes a value, in the store and then in the copy. */
  async write(key: string, value: string | undefined): Promise<void> {
    const { failure } = await this.calls.call("", (store) => store.setValue(key, value));
    if (failure !== undefined) {
      // The write may have arrived although its answer did not, so the next request reads the store.
      this.#triedAt = Number.NEGATIVE_INFINITY;
      throw new SkillrigError("STORE_FAILED", `The store did not confirm the change: ${failure}.`, "Try again.");
    }
    const { [key]: _old, ...others } = this.current;
    this.current = value === undefined ? others : { ...this.current, [key]: value };
    this.#newest = ++this.#begun;
  }
}
