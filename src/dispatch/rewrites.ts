// A hook that rewrites a call must not carry it past the guards that ran before it, or that did not match it before.
import { type HookEvent, readField } from "../events/hook-event.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { type FoundLapse, hookLapse, settleLapse } from "./lapses.js";
import { type MatchContext, matchHooks } from "./match.js";
import type { DispatchState } from "./state.js";

const CALL_FIELDS = ["tool_name", "tool_input"];

/** Whether two states of an event are about the same tool call. */
export function hasSameInput(a: HookEvent, b: HookEvent): boolean {
  return CALL_FIELDS.every((field) => {
    const [left, right] = [readField(a, field), readField(b, field)];
    return left === right || JSON.stringify(left) === JSON.stringify(right);
  });
}

/**
 * The guards that have not seen the final call. Those that did not run yet, and those whose lapse would deny, must
 * run now. The others do not run a second time, because a hook may have side effects; each of them is a lapse.
 */
export function guardsAfterRewrite(state: DispatchState, context: MatchContext, failClosed: boolean) {
  const final = state.event;
  const writer = state.runs.findLast(({ step }) => CALL_FIELDS.some((field) => field in step.patch))?.hook.name;
  const [again, lapses]: [HookDeclaration[], FoundLapse[]] = [[], []];
  for (const hook of matchHooks(final, context).filter(({ mode }) => mode === "sync")) {
    const run = state.runs.find((each) => each.hook === hook);
    if (run && hasSameInput(run.patched, final)) continue;
    const clause = `judged the call before "${writer}" rewrote it, and did not see the final call`;
    const lapse = hookLapse(hook, "input", clause, "Make it required, or let it run after that hook.");
    if (!run || settleLapse(lapse, failClosed, final).denied) again.push(hook);
    else lapses.push(lapse);
  }
  return { again, lapses };
}
