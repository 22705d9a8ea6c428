// One dispatch, top to bottom: match the hooks; then, for each one, run, interpret, enforce, patch and record.
import type { Decision } from "../events/decision.js";
import { type HookEvent, writeFields } from "../events/hook-event.js";
import { blankRecord, type RunRecord } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { PROTOCOLS } from "../protocols/index.js";
import type { DispatchContext } from "./context.js";
import { assertDepth } from "./depth.js";
import { enforce } from "./enforce.js";
import { type MatchContext, matchHooks } from "./match.js";
import { unlessSpent } from "./once.js";
import { type HookRun, recordRun } from "./record.js";
import { runHook } from "./run-hook.js";
import { DispatchState } from "./state.js";

/** What the pipeline needs for one dispatch. */
export interface PipelineInput extends MatchContext {
  /** Is called only if a hook matches, because most events match none. */
  createContext(hooks: readonly HookDeclaration[]): DispatchContext;
  /** Judges a tool call after the hooks have patched it. */
  toolRules(event: HookEvent): { decision: Decision; reason?: string };
  work: { signal: AbortSignal };
}

/** Runs the sync hooks in order, until one denies or halts, and then the tool rules. The caller queues the rest. */
export async function runPipeline(event: HookEvent, input: PipelineInput) {
  const state = new DispatchState(event);
  const hooks = matchHooks(event, input);
  const context = hooks.length > 0 ? input.createContext(hooks) : undefined;
  const sync = hooks.filter(({ mode }) => mode === "sync");

  if (context && sync.length > 0) {
    const { signal } = input.work;
    assertDepth(event, context.depth);
    for (const hook of sync) {
      if (state.endedBy || signal.aborted) break;
      const run = await processHook(hook, state.event, context, signal);
      if (run) state.add(run);
    }
    await context.save(state.runs.map(({ step }) => step.run));
    signal.throwIfAborted();
  }
  if (event.id === "tool.pre_call" && !state.endedBy)
    state.decide("a skill's tool rules", input.toolRules(state.event));

  return { state, context, asyncHooks: state.endedBy ? [] : hooks.filter(({ mode }) => mode === "async") };
}

/** Takes one hook, sync or async, through its steps. A `once` hook that has already run returns nothing. */
export function processHook(
  hook: HookDeclaration,
  event: HookEvent,
  context: DispatchContext,
  signal: AbortSignal,
  blank: RunRecord = blankRecord(hook, event.sessionId, context.depth),
): Promise<HookRun | undefined> {
  return unlessSpent(hook, context, signal, async () => {
    const started = performance.now();
    const protocol = PROTOCOLS[hook.protocol];
    const call = { hook, event, signal, input: protocol.input(event, context.workspace) };

    const output = await runHook(call, context);
    const answer = output.failure ? { failure: output.failure } : protocol.interpret(output, event, hook);
    const result = enforce(call, output, answer, context);
    const patched = writeFields(event, result.patch);
    return recordRun(blank, { call, output, result, patched, started }, context);
  });
}
