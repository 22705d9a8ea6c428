// Claude Code replaces an answer's context with a file's path and a preview if it is too long. The limit is for each
// hook, and all of skillrig's hooks share one answer. So what does not fit goes with a later answer.

import { CONTEXT_SEPARATOR, MAX_CONTEXT_LENGTH } from "../agents/claude-code.js";
import type { DispatchResult } from "../dispatch/types.js";
import type { SessionCaller } from "../events/call-options.js";
import { EVENTS, type EventId } from "../events/table.js";
import type { Runtime } from "../runtime/runtime.js";

/** The events that bring what was left over. PreToolUse is not among them, so that no call waits for the store. */
const CARRIERS: EventId[] = ["input.pre_submit", "tool.post_call", "tool.post_error"];

const fits = (contexts: readonly string[]) => contexts.join(CONTEXT_SEPARATOR).length <= MAX_CONTEXT_LENGTH;

/** Gives a result as much context as Claude Code takes in one answer. */
export async function withinContextLimit(
  rig: Pick<Runtime, "fitContexts">,
  result: DispatchResult,
  caller: SessionCaller | undefined,
): Promise<DispatchResult> {
  const { event, context: contexts, payload, decision, halt } = result;
  const { session_id: session, agent_id = "" } = payload;
  const { context, continues } = EVENTS[event].claude ?? {};
  const isRefusedPrompt = event === "input.pre_submit" && decision === "deny";
  const reachesModel =
    context && !continues && event !== "context.pre_compact" && !isRefusedPrompt && halt === undefined;
  if (!reachesModel || !session || (!CARRIERS.includes(event) && fits(contexts))) return result;
  const request = { session: String(session), conversation: String(agent_id), caller, contexts, fits };
  return { ...result, context: await rig.fitContexts(request) };
}
