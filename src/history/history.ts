import { parseDuration } from "../base/duration.js";
import { messageOf, SkillrigError } from "../base/errors.js";
import { assertOneOf } from "../base/suggest.js";
import { requireEvents } from "../events/table.js";
import { OUTCOMES, type Outcome, type RunRecord } from "./run-record.js";
import type { HistorySettings } from "./settings.js";
import { retentionOf } from "./settings.js";
import type { RunPage, Store } from "./store.js";

const DEFAULT_PAGE = 1000;
const LARGEST_PAGE = 100_000;
const PRUNE_AT_LEAST_EVERY_MS = 10 * 60 * 1000;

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
  /** The `next` of an earlier page. */
  before?: number;
}

/** What the store's users share. */
export interface StoreAccess {
  store: Store;
  settings(): HistorySettings;
  /** Is told of a store that failed. The dispatch goes on as if it had not. */
  report(error: unknown): void;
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

/** Keeps runs within the retention, and reads them back. */
export class History {
  #sincePrune = 0;
  #prunedAt = Number.NEGATIVE_INFINITY;

  constructor(private readonly access: StoreAccess) {}

  /** Stores runs. Never rejects. */
  async record(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void> {
    const { store, settings, report } = this.access;
    if (runs.length === 0 || settings().max_runs === 0) return;
    this.#sincePrune += runs.length;
    try {
      await store.saveRuns(runs, hiddenUntil);
    } catch (error) {
      report(error);
    }
    await this.tidy();
  }

  /** Prunes once the history may be a hundredth over its size, or some time has passed. Never rejects. */
  async tidy(): Promise<void> {
    const retention = retentionOf(this.access.settings());
    if (this.#sincePrune <= retention.maxRuns / 100 && Date.now() < this.#prunedAt + PRUNE_AT_LEAST_EVERY_MS) return;
    this.#sincePrune = 0;
    this.#prunedAt = Date.now();
    try {
      await this.access.store.prune(retention);
    } catch (error) {
      this.access.report(error);
    }
  }

  /** The newest runs that fit, oldest first. */
  async list({ session, event, outcome, hook, since, last = DEFAULT_PAGE, before }: RunFilter = {}): Promise<RunPage> {
    if (outcome) assertOneOf("outcome", outcome, OUTCOMES);
    if (!Number.isInteger(last) || last < 1 || last > LARGEST_PAGE) {
      throw new SkillrigError("BAD_INPUT", `"last" must be a whole number from 1 to ${LARGEST_PAGE}.`);
    }
    const oldest = Math.max(since ? timeOf(since) : 0, Date.now() - this.access.settings().max_age);
    const query = { session, hook, before, limit: last, since: oldest, outcome: outcome as Outcome | undefined };
    const events = event ? requireEvents(event) : undefined;
    try {
      return await this.access.store.listRuns({ ...query, events });
    } catch (error) {
      throw new SkillrigError("STORE_FAILED", `The history cannot be read: ${messageOf(error)}`);
    }
  }
}
