import type { ExecRequest, ExecResult } from "../../execution/executor.js";

/** What a worker tells its pool. While it is loading, the run's time stands still. */
export type Report = { result: ExecResult } | { loading: boolean };

/** A worker, as a pool sees it. It is given one request at a time. */
export interface Thread {
  run(request: ExecRequest): void;
  /** May give a promise of the end. */
  end(): unknown;
}

/** What a pool wants to hear of a worker. */
export interface ThreadEvents {
  report(report: Report): void;
  /** The worker has died, or could not start. */
  fail(error: unknown): void;
}
