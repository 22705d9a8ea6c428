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
  /** The `before` value for the page of older runs, if there are any. */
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
   * Stores runs, and replaces any with the same ids. With `hiddenUntil` they are placeholders for unfinished runs,
   * and are listed only if nothing has replaced them by that time.
   */
  saveRuns(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void>;
  listRuns(query: RunQuery): Promise<RunPage>;

  /** A session's marks (its state, as keys), oldest first. Reading counts as a use. After `idleMs` with no use, there are none. */
  marks(session: string, idleMs: number): Promise<string[]>;
  /** Sets a mark, for `lifetimeMs` or for the session. Returns false, and changes nothing, if it is set already. */
  mark(session: string, key: string, lifetimeMs?: number): Promise<boolean>;
  /** Removes those of a session's marks that start with `prefix`. */
  unmark(session: string, prefix: string): Promise<void>;

  /** The persistent values whose keys start with `prefix`. */
  values(prefix: string): Promise<Record<string, string>>;
  /** Sets a persistent value, or removes it. */
  setValue(key: string, value: string | undefined): Promise<void>;

  /** Removes what is past the retention limits, either now or at each session's next write. */
  prune(retention: Retention): Promise<void>;
  close?(): Promise<void>;
}
