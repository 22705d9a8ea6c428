import type { ExecRequest, ExecResult } from "../../execution/executor.js";

/** A message from a worker to its pool. While the worker is loading, the run's timeout is paused. */
export type Report = { result: ExecResult } | { loading: boolean };

/** A worker, as a pool sees it. It receives one request at a time. */
export interface Thread {
  run(request: ExecRequest): void;
  /** Terminates the worker. May return a promise that resolves when it has stopped. */
  end(): unknown;
}

/** The callbacks through which a worker notifies its pool. */
export interface ThreadEvents {
  report(report: Report): void;
  /** Called if the worker crashed or could not start. */
  fail(error: unknown): void;
}
