import type { HookEvent } from "../events/hook-event.js";
import { blankRecord, type RunRecord, type Step } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { AsyncPool } from "./async-pool.js";
import type { DispatchContext } from "./context.js";
import { MAX_DEPTH } from "./depth.js";
import { processHook } from "./pipeline.js";

/** How long after its timeout a queued hook's placeholder record becomes visible. Its real record still replaces it. */
const QUEUE_ALLOWANCE_MS = 10_000;

/** Where async hooks run. */
interface AsyncRunner {
  pool: AsyncPool;
  /** Runs work, and makes `close` wait for it. */
  track<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T>;
}

/**
 * Queues async hooks. Once `queued` resolves, each has a placeholder in the history, so that a host which is killed
 * before they end still leaves a record of them.
 */
export function queueAsyncHooks(
  hooks: readonly HookDeclaration[],
  final: HookEvent,
  context: DispatchContext,
  { pool, track }: AsyncRunner,
) {
  // The payload is copied, because the caller may change it after the dispatch returns.
  const event = { ...final, payload: JSON.parse(JSON.stringify(final.payload)) };
  const { depth } = context;
  const blanks = hooks.map((hook) => ({ hook, blank: blankRecord(hook, event.sessionId, depth) }));
  const placeholders = blanks.map(({ blank }) => ({
    ...blank,
    error: "did not finish before its host stopped",
  }));
  const longest = Math.max(...hooks.map(({ timeoutMs }) => timeoutMs));
  const queued = context.save(placeholders, Math.ceil(Date.now() + longest + QUEUE_ALLOWANCE_MS));

  const run = async (hook: HookDeclaration, blank: RunRecord, signal: AbortSignal): Promise<Step> => {
    const notRun = (outcome: "skipped" | "dropped", error: string): Step => ({
      run: { ...blank, outcome, error, dispatch_depth: depth - 1 },
      started_ms: performance.now() - context.startedAt,
      elapsed_ms: 0,
      stdout: "",
      stderr: "",
      patch: {},
      payload: event.payload,
    });
    if (depth > MAX_DEPTH) return notRun("skipped", `was not run: the dispatch depth limit is ${MAX_DEPTH}`);
    const running = pool.submit(async () => {
      const finished = signal.aborted ? undefined : await processHook(hook, event, context, signal, blank);
      if (finished) return finished.step;
      return signal.aborted
        ? notRun("dropped", "was cancelled in the queue")
        : notRun("skipped", "was not run: it runs once in a session, and has already run");
    });
    return running ?? notRun("dropped", "was not run: the async queue is full");
  };
  const runAll = (signal: AbortSignal) =>
    blanks.map(async ({ hook, blank }): Promise<Step> => {
      const step = await run(hook, blank, signal);
      await queued;
      await context.save([step.run]);
      return step;
    });
  return { queued, done: track((signal) => Promise.all(runAll(signal))) };
}
