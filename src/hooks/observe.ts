import type { AsyncPool } from "./async-pool.js";
import type { Course } from "./course.js";
import type { HookDeclaration } from "./declaration.js";
import { MAX_DEPTH } from "./dispatch.js";
import type { Occurrence } from "./events/occurrence.js";
import { blankRecord, type RunRecord, type Step } from "./run-record.js";
import { takeStep } from "./step.js";

/** How long past its timeout a queued hook is waited for before its stand-in shows. Its real record still replaces that. */
const QUEUE_ALLOWANCE_MS = 10_000;

/** An async hook's run. */
export interface Observed {
  hook: HookDeclaration;
  step: Step;
}

/** Where async hooks run. */
export interface Lane {
  pool: AsyncPool;
  /** Runs work that closing the runtime waits for. */
  track<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
}

/**
 * Queues async hooks. Once `queued` resolves, each has a stand-in in the history, so that a host which is killed
 * before they end still leaves a record of them.
 */
export function observe(hooks: readonly HookDeclaration[], final: Occurrence, course: Course, { pool, track }: Lane) {
  // A copy, since the payload's owner may change it once it has its answer.
  const occurrence = { ...final, payload: JSON.parse(JSON.stringify(final.payload)) };
  const { depth } = course.surroundings;
  const blanks = hooks.map((hook) => ({ hook, blank: blankRecord(hook, occurrence.sessionId, depth) }));
  const standIns = blanks.map(({ blank }) => ({ ...blank, error: "had not ended when its host was last heard from" }));
  const longest = Math.max(...hooks.map(({ timeoutMs }) => timeoutMs));
  const queued = course.record(standIns, Math.ceil(Date.now() + longest + QUEUE_ALLOWANCE_MS));

  const run = async (hook: HookDeclaration, blank: RunRecord, signal: AbortSignal): Promise<Step> => {
    const notRun = (outcome: "skipped" | "dropped", error: string): Step => ({
      run: { ...blank, outcome, error, dispatch_depth: depth - 1 },
      ...{ started_ms: performance.now() - course.startedAt, elapsed_ms: 0, stdout: "", stderr: "" },
      ...{ patch: {}, payload: occurrence.payload },
    });
    if (depth > MAX_DEPTH) return notRun("skipped", `was not run: the dispatch depth limit is ${MAX_DEPTH}`);
    const running = pool.submit(async () => {
      const taken = signal.aborted ? undefined : await takeStep(hook, blank, occurrence, course, signal);
      if (taken) return taken.step;
      return signal.aborted
        ? notRun("dropped", "was cancelled in the queue")
        : notRun("skipped", "was not run: it has had its one run");
    });
    return running ?? notRun("dropped", "was not run: the async queue is full");
  };
  const runAll = (signal: AbortSignal) =>
    blanks.map(async ({ hook, blank }): Promise<Observed> => {
      const step = await run(hook, blank, signal);
      await queued;
      await course.record([step.run]);
      return { hook, step };
    });
  return { queued, done: track((signal) => Promise.all(runAll(signal))) };
}
