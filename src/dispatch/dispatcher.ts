import { SkillrigError } from "../base/errors.js";
import { type HookEvent, parseEvent } from "../events/hook-event.js";
import type { History } from "../history/history.js";
import type { Step } from "../history/run-record.js";
import type { SessionView } from "../history/session-view.js";
import { SIMULATED } from "../history/session-view.js";
import type { Sessions } from "../history/sessions.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { redactor, secretsOf } from "../hooks/redact.js";
import type { GuardContext } from "./absent-guards.js";
import { whyAgentWouldNotApprove } from "./approvals.js";
import { queueAsyncHooks } from "./async-hooks.js";
import { AsyncPool } from "./async-pool.js";
import { runInParts } from "./call-parts.js";
import { viewsOf } from "./call-views.js";
import type { DispatchContext, Rewake } from "./context.js";
import type { DepthScope } from "./depth.js";
import type { Delegate, HandlerContext } from "./handlers/call.js";
import type { LapseReporter } from "./lapse-reporter.js";
import { explainOthers } from "./match.js";
import { runPipeline } from "./pipeline.js";
import type { Judgement, PipelineInput } from "./pipeline-input.js";
import type { DispatchState } from "./state.js";
import type { Dispatch, DispatchOptions, DispatchResult } from "./types.js";
import { type Work, Workload } from "./workload.js";

/** The loaded hooks and rules. A dispatch keeps the policy that it began with, even if a reload replaces it. */
export interface Policy
  extends Omit<GuardContext, "session" | "toolRules">,
    Pick<HandlerContext, "fs" | "run" | "passedEnv" | "settings"> {
  /** Whether any decision can depend on a session's state. If none can, a dispatch does not read the store. */
  usesSessions: boolean;
  toolRules(event: HookEvent, session: SessionView, options: DispatchOptions): ReturnType<GuardContext["toolRules"]>;
}

/** What a host can give the dispatcher. */
export interface DispatcherOptions {
  /** Runs `prompt`, `agent` and `mcp_tool` handlers. Without it they fail. */
  delegate?: Delegate;
  /** The function that sends the requests of HTTP hooks. */
  fetch?: typeof fetch;
  /** Is called when an `asyncRewake` hook wants to wake the model. */
  onRewake?(rewake: Rewake): void;
  /** Lets the depth limit count a dispatch that a native hook makes on the runtime itself. */
  depthScope?: DepthScope;
}

interface DispatcherParts extends DispatcherOptions {
  policy(): Policy;
  sessions: Sessions;
  history: History;
  lapses: LapseReporter;
  /** Saves the writes that the store missed, if it is time to try again. */
  retryWrites(): Promise<void> | undefined;
}

/** A dispatch that has read its session. */
interface Started {
  event: HookEvent;
  session: SessionView;
  depth: number;
}

/** Starts dispatches, queues their async hooks, and waits for all of them when the runtime closes. */
export class Dispatcher {
  #workload = new Workload();
  #pool = this.#newPool();
  #closed = false;

  constructor(private readonly parts: DispatcherParts) {}

  readonly dispatch = (async (name: string, payload: unknown, options: DispatchOptions = {}) => {
    const parentDepth = Math.max(options.parentDepth ?? 0, this.parts.depthScope?.getStore() ?? 0);
    // A hook that is being drained may still dispatch.
    if (this.#closed && parentDepth === 0) throw new SkillrigError("RUNTIME_CLOSED", "The runtime is closed.");
    options.signal?.throwIfAborted();
    const event = parseEvent(name, payload, options.sessionId);
    return this.#workload.run((work) => this.#run(event, parentDepth + 1, options, work), options.signal);
  }) as Dispatch;

  /** Refuses new dispatches, and waits for running and queued hooks until the drain timeout. */
  close(): Promise<void> {
    this.#closed = true;
    const reason = new SkillrigError("RUNTIME_CLOSED", "The runtime closed before the hooks were done.");
    return this.#workload.drain(this.parts.policy().settings.drain_timeout, reason);
  }

  async #run(event: HookEvent, depth: number, options: DispatchOptions, work: Work): Promise<DispatchResult> {
    const { sessions } = this.parts;
    const policy = this.parts.policy();
    const retrying = this.parts.retryWrites();
    if (retrying) options.waitUntil?.(retrying);
    const session = options.simulate ? SIMULATED : await sessions.open(event, policy.usesSessions, options.caller);
    const input: PipelineInput = {
      hooks: policy.hooks,
      locations: policy.locations,
      isDisabledFor: policy.isDisabledFor,
      loadLapses: policy.loadLapses,
      hasToolRules: policy.hasToolRules,
      failClosed: policy.settings.fail_closed,
      recheckRewrites: options.recheckRewrites ?? options.client !== undefined,
      undelivered: options.undelivered,
      translation: options.translation,
      isFromAgent: options.client !== undefined,
      session,
      work,
      createContext: (hooks, judged) => this.#createContext(policy, hooks, { event: judged, session, depth }, options),
      toolRules: (patched, active) => policy.toolRules(patched, active, options),
    };
    const views = viewsOf(event, input);
    const { state, queued } = await (views ? runInParts(views, input) : runPipeline(event, input));
    const waited = queued.length > 0 ? await this.#queue(queued, options) : [];
    await sessions.afterEvent(event, session, state.decision === "deny");

    const steps = [...state.runs.map(({ step }) => step), ...waited];
    const result = state.toResult(steps);
    if (state.lapses.length > 0) await this.#report(state, result, { event, session, depth }, options);
    if (!options.explain) return result;
    const ran = new Set([...state.runs.map(({ hook }) => hook), ...queued.flatMap(({ hooks }) => hooks)]);
    const redact = redactor(secretsOf([...ran]));
    result.explanation = {
      steps: steps.map(({ run, ...shown }) => ({ ...redact(shown), run })),
      not_run: explainOthers(event, input, ran, state.endedBy),
    };
    return result;
  }

  async #report(
    { lapses: found, runs }: DispatchState,
    result: DispatchResult,
    { event, session, depth }: Started,
    { onLapse }: DispatchOptions,
  ): Promise<void> {
    const recorded = runs.filter((run) => run.result.lapse).map(({ hook }) => hook.name);
    const audience = { session: session.isWritable ? event.sessionId : undefined, depth, recorded };
    const { lapses, messages } = await this.parts.lapses.report(found, event, audience);
    if (lapses.length > 0) result.lapses = lapses;
    if (messages.length > 0) result.messages = [...(result.messages ?? []), ...messages];
    for (const lapse of lapses) onLapse?.(lapse);
  }

  async #queue(batches: Judgement["queued"], options: DispatchOptions): Promise<Step[]> {
    const pool = options.waitUntil ? this.#newPool() : this.#pool;
    const steps: Promise<Step[]>[] = [];
    for (const { hooks, event, context } of batches) {
      const { queued, done } = queueAsyncHooks(hooks, event, context, {
        pool,
        track: (work) => this.#workload.run(({ signal }) => work(signal), options.wait ? options.signal : undefined),
      });
      options.waitUntil?.(done);
      steps.push(done);
      await queued;
    }
    return options.wait ? (await Promise.all(steps)).flat() : [];
  }

  #createContext(
    policy: Policy,
    hooks: readonly HookDeclaration[],
    { event, session, depth }: Started,
    { simulate, waitUntil, replies, caller, client }: DispatchOptions,
  ): DispatchContext {
    const { fs, run, passedEnv, locations, settings } = policy;
    const { depthScope, delegate, fetch = globalThis.fetch, onRewake, sessions, history } = this.parts;
    const deeper = ((name: string, payload: unknown, more?: DispatchOptions) =>
      this.dispatch(name, payload, { simulate, waitUntil, caller, ...more, parentDepth: depth })) as Dispatch;
    const id = simulate ? undefined : event.sessionId;
    return {
      fs,
      run,
      depth,
      fetch,
      delegate,
      passedEnv,
      replies,
      settings,
      workspace: locations.workspace,
      nest: (call) => (depthScope ? depthScope.run(depth, () => call(deeper)) : call(deeper)),
      redact: redactor(secretsOf(hooks)),
      startedAt: performance.now(),
      session: id && session.isWritable ? { id, sessions } : undefined,
      save: async (runs, hiddenUntil) => (id ? history.record(runs, hiddenUntil) : undefined),
      whyNoApproval: (call) => client && whyAgentWouldNotApprove(call, event, { ...policy, session }),
      onRewake,
    };
  }

  #newPool(): AsyncPool {
    return new AsyncPool(() => {
      const { async_workers: workers, async_queue: queue } = this.parts.policy().settings;
      return { workers, queue };
    });
  }
}
