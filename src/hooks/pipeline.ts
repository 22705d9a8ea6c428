import { SkillrigError } from "../errors.js";
import type { History } from "../history/history.js";
import type { Sessions } from "../history/sessions.js";
import type { RuntimeOptions } from "../options.js";
import { refuseOrApprove } from "../skills/tool-gate.js";
import type { Snapshot } from "../snapshot.js";
import { AsyncPool } from "./async-pool.js";
import { type Chain, runChain, startChain, weigh } from "./chain.js";
import { type Course, secretsOf } from "./course.js";
import type { HookDeclaration } from "./declaration.js";
import type { Dispatch, DispatchOptions, DispatchResult } from "./dispatch.js";
import { type Occurrence, occur } from "./events/occurrence.js";
import { type Observed, observe } from "./observe.js";
import { redactor } from "./redact.js";
import type { Step } from "./run-record.js";
import { explainOthers, selectHooks, toolCallOf } from "./select.js";
import { type Work, Workload } from "./workload.js";

/** What the pipeline is wired to. */
export interface PipelineParts extends Pick<RuntimeOptions, "depthScope" | "delegate" | "fetch" | "onRewake"> {
  snapshot(): Snapshot;
  sessions: Sessions;
  history: History;
}

function resultOf({ occurrence, decision, reason = "", taken }: Chain, steps: Step[]): DispatchResult {
  const runs = steps.map(({ run }) => run);
  const result: DispatchResult = {
    event: occurrence.event,
    decision,
    reason,
    payload: { ...occurrence.payload },
    context: [],
    runs,
  };
  for (const { context = [], message, output = {}, halt } of taken.map(({ ruling }) => ruling)) {
    result.context.push(...context);
    if (message !== undefined) result.messages = [...(result.messages ?? []), message];
    if (Object.keys(output).length > 0) result.output = { ...result.output, ...output };
    if (halt !== undefined) result.halt = halt;
  }
  return result;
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
    return this.#workload.run((work) => this.#run(occurrence, parentDepth + 1, options, work), options.signal);
  }) as Dispatch;

  /** Refuses new dispatches, and waits for running and queued hooks until the drain timeout. */
  close(): Promise<void> {
    this.#closed = true;
    const reason = new SkillrigError("RUNTIME_CLOSED", "The runtime closed before the hooks were done.");
    return this.#workload.drain(this.parts.snapshot().settings.hooks.drain_timeout, reason);
  }

  async #run(occurrence: Occurrence, depth: number, options: DispatchOptions, work: Work): Promise<DispatchResult> {
    const { sessions } = this.parts;
    const snapshot = this.parts.snapshot();
    const { event, sessionId } = occurrence;
    const session = await sessions.open(occurrence, snapshot.usesSessions, options.simulate);
    const hooks = selectHooks(snapshot, occurrence, session);
    // Most events match no hook, and so need none of what running one takes.
    const course = hooks.length > 0 ? this.#course(snapshot, hooks, occurrence, depth, options) : undefined;

    const sync = hooks.filter(({ mode }) => mode === "sync");
    const chain = startChain(occurrence);
    if (course && sync.length > 0) await runChain(chain, sync, course, work.signal);
    if (event === "tool.pre_call" && !chain.endedBy) {
      weigh(
        chain,
        "a skill's tool rules",
        refuseOrApprove(snapshot, session, toolCallOf(chain.occurrence), options.allowedTools),
      );
    }

    const observers = chain.endedBy ? [] : hooks.filter(({ mode }) => mode === "async");
    const observed =
      course && observers.length > 0 ? await this.#observe(observers, chain.occurrence, course, options) : [];
    if (event === "session.post_stop" && sessionId && !options.simulate) await sessions.end(sessionId);

    const steps = [...chain.taken, ...observed].map(({ step }) => step);
    const result = resultOf(chain, steps);
    if (!options.explain) return result;
    const ran = new Set([...chain.taken.map(({ hook }) => hook), ...observers]);
    const not_run = explainOthers(snapshot, occurrence, session, ran, chain.endedBy);
    return {
      ...result,
      explanation: { steps: steps.map(({ run, ...shown }) => ({ ...(course?.redact(shown) ?? shown), run })), not_run },
    };
  }

  async #observe(
    hooks: HookDeclaration[],
    final: Occurrence,
    course: Course,
    options: DispatchOptions,
  ): Promise<Observed[]> {
    const { queued, done } = observe(hooks, final, course, {
      pool: options.waitUntil ? this.#newPool() : this.#pool,
      track: (work) => this.#workload.run(({ signal }) => work(signal), options.wait ? options.signal : undefined),
    });
    options.waitUntil?.(done);
    await queued;
    return options.wait ? done : [];
  }

  #course(
    snapshot: Snapshot,
    hooks: HookDeclaration[],
    { sessionId }: Occurrence,
    depth: number,
    options: DispatchOptions,
  ): Course {
    const { depthScope, delegate, fetch = globalThis.fetch, onRewake, sessions, history } = this.parts;
    const { fs, run, passedEnv, locations, settings } = snapshot;
    const { simulate, waitUntil, replies } = options;
    const deeper = ((name: string, payload: unknown, more?: DispatchOptions) =>
      this.dispatch(name, payload, { simulate, waitUntil, ...more, parentDepth: depth })) as Dispatch;
    const session = sessionId && !simulate ? { id: sessionId, sessions } : undefined;
    return {
      surroundings: {
        fs,
        run,
        depth,
        fetch,
        delegate,
        passedEnv,
        replies,
        workspace: locations.workspace,
        settings: settings.hooks,
        nest: (call) => (depthScope ? depthScope.run(depth, () => call(deeper)) : call(deeper)),
      },
      redact: redactor(secretsOf(hooks)),
      startedAt: performance.now(),
      session,
      record: async (runs, hiddenUntil) => session && history.record(runs, hiddenUntil),
      onRewake,
    };
  }

  #newPool(): AsyncPool {
    return new AsyncPool(() => {
      const { async_workers: workers, async_queue: queue } = this.parts.snapshot().settings.hooks;
      return { workers, queue };
    });
  }
}
