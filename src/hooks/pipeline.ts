import { SkillrigError } from "../errors.js";
import type { Sessions } from "../history/sessions.js";
import { refuseOrApprove } from "../skills/tool-gate.js";
import type { Snapshot } from "../snapshot.js";
import { AsyncPool } from "./async-pool.js";
import { runChain, weigh } from "./chain.js";
import type { HookDeclaration } from "./declaration.js";
import { type Dispatch, type DispatchOptions, type DispatchResult, MAX_DEPTH } from "./dispatch.js";
import { type Occurrence, occur, read } from "./events/occurrence.js";
import { redactor } from "./redact.js";
import { blankRecord, type Step } from "./run-record.js";
import { type Course, stepNotTaken, takeStep } from "./step.js";
import { Workload } from "./workload.js";

/** Knows which dispatch the running code was called from. On Node this is an `AsyncLocalStorage`. */
export interface DepthScope {
  getStore(): number | undefined;
  run<T>(depth: number, call: () => T): T;
}

/** What the pipeline is wired to. */
export interface PipelineParts {
  snapshot(): Snapshot;
  sessions: Sessions;
  depthScope?: DepthScope;
}

/** Takes each event through its hooks: match, run the sync chain, record, queue the async hooks. */
export class Pipeline {
  #workload = new Workload();
  #pool = this.#newPool();
  #closed = false;

  constructor(private readonly parts: PipelineParts) {}

  readonly dispatch = (async (name: string, payload: unknown, options: DispatchOptions = {}) => {
    const parentDepth = Math.max(options.parentDepth ?? 0, this.parts.depthScope?.getStore() ?? 0);
    // A hook that is being drained may still dispatch.
    if (this.#closed && parentDepth === 0) throw new SkillrigError("RUNTIME_CLOSED", "The runtime is closed.");
    options.signal?.throwIfAborted();
    const occurrence = occur(name, payload, options.sessionId);
    return this.#workload.run((signal) => this.#run(occurrence, parentDepth + 1, options, signal), options.signal);
  }) as Dispatch;

  /** Refuses new dispatches, and waits for running and queued hooks until the drain timeout. */
  close(): Promise<void> {
    this.#closed = true;
    const reason = new SkillrigError("RUNTIME_CLOSED", "The runtime closed before the hooks were done.");
    return this.#workload.drain(this.parts.snapshot().settings.hooks.drain_timeout, reason);
  }

  async #run(
    occurrence: Occurrence,
    depth: number,
    options: DispatchOptions,
    signal: AbortSignal,
  ): Promise<DispatchResult> {
    const snapshot = this.parts.snapshot();
    const { event, sessionId } = occurrence;
    const session = await this.parts.sessions.open(occurrence, snapshot, options.simulate);
    const hooks = snapshot.hooks.matching(occurrence);
    const sync = hooks.filter(({ mode }) => mode === "sync");
    if (depth > MAX_DEPTH && sync.length > 0) {
      const message = `Dispatch depth exceeded: hooks may dispatch ${MAX_DEPTH} levels deep, and ${event} would be level ${depth}.`;
      throw new SkillrigError("DISPATCH_DEPTH_EXCEEDED", message, "Look for a hook that dispatches its own event.");
    }

    const course = this.#course(snapshot, hooks, depth, options);
    const take = (hook: HookDeclaration, seen: Occurrence) =>
      takeStep(hook, blankRecord(hook, sessionId, depth), seen, course, signal);
    const chain = await runChain(sync, occurrence, take, signal);
    if (event === "tool.pre_call" && !chain.ended) {
      const call = { tool_name: read(chain.occurrence, "tool_name"), tool_input: read(chain.occurrence, "tool_input") };
      weigh(chain, refuseOrApprove(snapshot, session, call));
    }
    signal.throwIfAborted();

    const observers = chain.ended ? [] : hooks.filter(({ mode }) => mode === "async");
    const observed = this.#observe(observers, chain.occurrence, course, options);
    options.waitUntil?.(observed);
    const steps = options.wait ? [...chain.steps, ...(await observed)] : chain.steps;
    return {
      event,
      decision: chain.decision,
      reason: chain.reason ?? "",
      payload: { ...chain.occurrence.payload },
      context: chain.rulings.flatMap(({ context }) => context ?? []),
      runs: steps.map(({ run }) => run),
    };
  }

  /** Queues the async hooks, on a copy of the payload, since its owner may change it once it has its answer. */
  async #observe(
    hooks: HookDeclaration[],
    final: Occurrence,
    course: Course,
    options: DispatchOptions,
  ): Promise<Step[]> {
    if (hooks.length === 0) return [];
    const occurrence = { ...final, payload: JSON.parse(JSON.stringify(final.payload)) };
    const pool = options.waitUntil ? this.#newPool() : this.#pool;
    const { depth } = course.surroundings;
    const observe = async (hook: HookDeclaration, signal: AbortSignal): Promise<Step> => {
      const blank = blankRecord(hook, occurrence.sessionId, depth);
      const notRun = (outcome: "skipped" | "dropped", error: string) =>
        stepNotTaken({ ...blank, outcome, error, dispatch_depth: depth - 1 }, occurrence, course);
      if (depth > MAX_DEPTH) return notRun("skipped", `was not run: the dispatch depth limit is ${MAX_DEPTH}`);
      const running = pool.submit(async () =>
        signal.aborted
          ? notRun("dropped", "was cancelled while it waited in the queue")
          : (await takeStep(hook, blank, occurrence, course, signal)).step,
      );
      return running ?? notRun("dropped", "was not run: the async queue is full");
    };
    const caller = options.wait ? options.signal : undefined;
    return Promise.all(hooks.map((hook) => this.#workload.run((signal) => observe(hook, signal), caller)));
  }

  #course(snapshot: Snapshot, hooks: readonly HookDeclaration[], depth: number, { simulate }: DispatchOptions): Course {
    const { depthScope } = this.parts;
    const deeper = ((name: string, payload: unknown, options?: DispatchOptions) =>
      this.dispatch(name, payload, { simulate, ...options, parentDepth: depth })) as Dispatch;
    const { fs, run, locations, settings } = snapshot;
    return {
      surroundings: {
        fs,
        run,
        depth,
        workspace: locations.workspace,
        settings: settings.hooks,
        nest: (call) => (depthScope ? depthScope.run(depth, () => call(deeper)) : call(deeper)),
      },
      redact: redactor(hooks.flatMap(({ env }) => Object.values(env))),
      startedAt: performance.now(),
    };
  }

  #newPool(): AsyncPool {
    return new AsyncPool(() => {
      const { async_workers: workers, async_queue: queue } = this.parts.snapshot().settings.hooks;
      return { workers, queue };
    });
  }
}
