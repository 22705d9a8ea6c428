import { parseDuration } from "../base/duration.js";
import { messageOf, SkillrigError } from "../base/errors.js";
import { assertOneOf } from "../base/suggest.js";
import { requireEvents } from "../events/table.js";
import { OUTCOMES, type Outcome, type RunRecord } from "./run-record.js";
import { retentionOf } from "./settings.js";
import type { RunPage } from "./store.js";
import type { StoreCalls } from "./store-calls.js";

const DEFAULT_PAGE = 1000;
const LARGEST_PAGE = 100_000;
const PRUNE_AT_LEAST_EVERY_MS = 10 * 60 * 1000;
/** How many dispatches' runs are kept in memory while the store is down. */
const MAX_UNSAVED = 10_000;

/** Which runs to list. */
export interface RunFilter {
  session?: string;
  event?: string;
  outcome?: string;
  hook?: string;
  /** An RFC 3339 time, or a Go duration before now. */
  since?: string;
  /** How many of the newest. 1,000 by default. */
  last?: number;
  /** The `next` value of an earlier page. */
  before?: number;
}

function timeOf(since: string): number {
  const ago = parseDuration(since);
  const time = ago === undefined ? (/^\d{4}-\d\d-\d\d/.test(since) ? Date.parse(since) : Number.NaN) : Date.now() - ago;
  if (!Number.isNaN(time)) return time;
  throw new SkillrigError(
    "BAD_INPUT",
    `${JSON.stringify(since)} is not a time.`,
    'Write one like "2030-01-31T09:00:00Z" or "15m".',
  );
}

/** Stores run records, prunes them by the retention settings, and reads them back. */
export class History {
  #sincePrune = 0;
  #prunedAt = Number.NEGATIVE_INFINITY;
  #unsaved: (readonly RunRecord[])[] = [];

  constructor(private readonly calls: StoreCalls) {}

  /** Stores the runs of one session. It never rejects: runs that the store fails to save are saved when it is back. */
  async record(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void> {
    if (runs.length === 0 || this.calls.settings().max_runs === 0) return;
    this.#sincePrune += runs.length;
    if (await this.#save(runs, hiddenUntil)) return this.prune();
    // A placeholder is not retried, because it could then replace the record of the finished run.
    if (hiddenUntil !== undefined) return;
    if (this.#unsaved.push(runs) > MAX_UNSAVED) this.#unsaved.shift();
    this.calls.retryLater(this.#retry);
  }

  /** Prunes if the history may be 1% over its size, or if ten minutes have passed. It never rejects. */
  async prune(): Promise<void> {
    const retention = retentionOf(this.calls.settings());
    if (this.#sincePrune <= retention.maxRuns / 100 && Date.now() < this.#prunedAt + PRUNE_AT_LEAST_EVERY_MS) return;
    this.#sincePrune = 0;
    this.#prunedAt = Date.now();
    await this.calls.call("", (store) => store.prune(retention));
  }

  async #save(runs: readonly RunRecord[], hiddenUntil?: number): Promise<boolean> {
    const { failure } = await this.calls.call(runs[0]?.session_id ?? "", (store) => store.saveRuns(runs, hiddenUntil));
    return failure === undefined;
  }

  readonly #retry = async (): Promise<boolean> => {
    for (let runs = this.#unsaved[0]; runs; runs = this.#unsaved[0]) {
      const isSaved = await this.#save(runs);
      if (this.#unsaved[0] === runs) this.#unsaved.shift();
      if (isSaved) continue;
      // These go to the end, so that one session whose store is down does not hold back the others for ever.
      this.#unsaved.push(runs);
      return false;
    }
    return true;
  };

  /** The newest runs that match the filter, oldest first. */
  async list({ session, event, outcome, hook, since, last = DEFAULT_PAGE, before }: RunFilter = {}): Promise<RunPage> {
    if (outcome) assertOneOf("outcome", outcome, OUTCOMES);
    if (!Number.isInteger(last) || last < 1 || last > LARGEST_PAGE) {
      throw new SkillrigError("BAD_INPUT", `"last" must be a whole number from 1 to ${LARGEST_PAGE}.`);
    }
    const oldest = Math.max(since ? timeOf(since) : 0, Date.now() - this.calls.settings().max_age);
    const query = { session, hook, before, limit: last, since: oldest, outcome: outcome as Outcome | undefined };
    const events = event ? requireEvents(event) : undefined;
    try {
      return await this.calls.store.listRuns({ ...query, events });
    } catch (error) {
      throw new SkillrigError("STORE_FAILED", `The history cannot be read: ${messageOf(error)}`);
    }
  }
}
