// One dispatch, top to bottom: match the hooks; then, for each one, run, interpret, enforce, patch and record.

import { type HookEvent, writeFields } from "../events/hook-event.js";
import { blankRecord, type RunRecord } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { PROTOCOLS } from "../protocols/index.js";
import { absentGuards } from "./absent-guards.js";
import { onceEach, runSideBySide } from "./adopted.js";
import type { DispatchContext } from "./context.js";
import { assertDepth } from "./depth.js";
import { enforce } from "./enforce.js";
import { matchHooks } from "./match.js";
import { unlessSpent } from "./once.js";
import { type Judgement, type PipelineInput, withOriginalCall } from "./pipeline-input.js";
import { type HookRun, recordRun } from "./record.js";
import { guardsAfterRewrite, hasSameInput } from "./rewrites.js";
import { runHook } from "./run-hook.js";
import { DispatchState } from "./state.js";

/** Runs the sync hooks and the tool rules, and accounts for every guard that did not judge the event. */
export async function runPipeline(event: HookEvent, input: PipelineInput): Promise<Judgement> {
  const hooks = input.undelivered ? [] : onceEach(matchHooks(event, input));
  const state = new DispatchState(event);
  if (hooks.length > 0) state.event = withOriginalCall(event, input.translation);
  const context = hooks.length > 0 ? input.createContext(hooks, event) : undefined;

  if (context) await runInOrder(hooks, state, context, input.work.signal);
  if (input.recheckRewrites && !state.endedBy && !hasSameInput(event, state.event)) await recheckRewrite(state, input);
  if (event.id === "tool.pre_call" && !state.endedBy && !input.undelivered) {
    state.decide("a skill's tool rules", input.toolRules(state.event, input.session));
  }
  for (const lapse of absentGuards(event, input, hooks, input.undelivered)) state.addLapse(lapse, input.failClosed);

  const later = hooks.filter(({ mode, adopted }) => mode === "async" && (adopted || !state.endedBy));
  return { state, queued: context && later.length > 0 ? [{ hooks: later, event: state.event, context }] : [] };
}

/** Shows a rewritten call to the guards that have not seen it. */
export async function recheckRewrite(state: DispatchState, input: PipelineInput): Promise<void> {
  const { again, lapses } = guardsAfterRewrite(state, input, input.failClosed);
  const context = input.createContext([...state.runs.map(({ hook }) => hook), ...again], state.event);
  await runInOrder(again, state, { ...context, isFinal: true }, input.work.signal);
  state.lapses.push(...lapses);
}

/**
 * Runs the sync hooks one after another, each on the event as the earlier ones left it, until one denies or halts. The
 * adopted hooks are one step, which is never left out, because their agent ran them all at once.
 */
async function runInOrder(
  hooks: HookDeclaration[],
  state: DispatchState,
  context: DispatchContext,
  signal: AbortSignal,
) {
  const first = state.runs.length;
  const sync = hooks.filter(({ mode }) => mode === "sync");
  const adopted = sync.filter((hook) => hook.adopted);
  const runOne = (hook: HookDeclaration) => processHook(hook, state.event, context, signal);
  for (const hook of sync) {
    assertDepth(state.event, context.depth);
    if (signal.aborted) break;
    if (hook !== adopted[0] && (hook.adopted || state.endedBy)) continue;
    const runs = hook.adopted ? await runSideBySide(adopted, runOne) : [await runOne(hook)];
    for (const run of runs) if (run) state.add(run);
  }
  await context.save(state.runs.slice(first).map(({ step }) => step.run));
  signal.throwIfAborted();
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
