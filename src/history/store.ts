import type { Outcome, RunRecord } from "./run-record.js";

/** Which runs to read. */
export interface RunQuery {
  session?: string;
  events?: readonly string[];
  outcome?: Outcome;
  hook?: string;
  /** Milliseconds since 1970. */
  since?: number;
  /** Only runs stored before this position, from an earlier page's `next`. */
  before?: number;
  /** How many of the newest matching runs. */
  limit: number;
}

/** Some runs, oldest first. */
export interface RunPage {
  runs: RunRecord[];
  /** The `before` of the page of older runs, where there are any. */
  next?: number;
}

/** How much a store keeps. */
export interface Retention {
  maxRuns: number;
  maxAgeMs: number;
  /** How long a session's marks outlive its last use. */
  idleMs: number;
}

/** Where runs, the state of sessions and the operator's switches are kept. Each call is atomic. */
export interface Store {
  /**
   * Keeps runs, in place of any with the same ids. With `hiddenUntil` they stand in for runs that have yet to end,
   * and are listed only if that time passes first.
   */
  saveRuns(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void>;
  listRuns(query: RunQuery): Promise<RunPage>;

  /** A session's marks, oldest first. It counts as a use; a session that was idle for `idleMs` has none. */
  marks(session: string, idleMs: number): Promise<string[]>;
  /** Sets a mark, for `lifetimeMs` or for the session. Gives false, and changes nothing, if it is set already. */
  mark(session: string, key: string, lifetimeMs?: number): Promise<boolean>;
  /** Removes those of a session's marks that start with `prefix`. */
  unmark(session: string, prefix: string): Promise<void>;

  /** The lasting values whose keys start with `prefix`. */
  values(prefix: string): Promise<Record<string, string>>;
  /** Sets a lasting value, or removes it. */
  setValue(key: string, value: string | undefined): Promise<void>;

  /** Forgets what is past the retention, now or at each session's next write. */
  prune(retention: Retention): Promise<void>;
  close?(): Promise<void>;
}
