import type { HookEvent } from "../events/hook-event.js";
import { clientFires } from "../permissions/client-if.js";
import type { HookCall } from "./handlers/call.js";
import { type MatchContext, toolCallOf } from "./match.js";
import { hasSameInput } from "./rewrites.js";

/**
 * Connecting an agent must never loosen it, so a hook may approve only a call that it would also have approved if the
 * agent had run it. Returns why this hook's approval does not count, if it does not.
 */
export function whyAgentWouldNotApprove(
  { hook, event }: HookCall,
  original: HookEvent,
  { session, locations }: MatchContext,
): string | undefined {
  if (hook.needsActive && session.isUnconfirmed(hook.needsActive)) {
    return `the agent has not confirmed that it loaded the skill "${hook.needsActive}"`;
  }
  if (hook.rule && !clientFires(hook.rule.parsed, toolCallOf(event), locations)) {
    return `the agent itself may not run a hook with "if": "${hook.rule.text}" for this call`;
  }
  return hasSameInput(event, original) ? undefined : "it saw a call that another hook had rewritten";
}
