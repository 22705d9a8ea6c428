// The answer to an agent's own hook call, whether that came over HTTP or through `skillrig hook`.

import { type ClaudeCodeAnswer, toClaudeCode } from "../agents/claude-code.js";
import { toCodex } from "../agents/codex.js";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject } from "../base/json.js";
import type { DispatchOptions, DispatchResult } from "../dispatch/types.js";
import { EVENTS, eventsNamed } from "../events/table.js";
import { skillCalled } from "../permissions/rule.js";
import type { Runtime } from "../runtime/runtime.js";

/** The agents whose hook formats are spoken. */
export const AGENTS = { "claude-code": toClaudeCode, codex: toCodex };

/** An agent whose hook format is spoken. */
export type Agent = keyof typeof AGENTS;

/** How an agent's event is dispatched. */
export interface AgentCall extends Pick<DispatchOptions, "waitUntil" | "parentDepth" | "signal"> {
  agent: Agent;
  scopes?: readonly string[];
}

/** An answer, with the dispatch that it came from unless the event is unknown. */
export interface AgentAnswer extends ClaudeCodeAnswer {
  result?: DispatchResult;
}

/** The skill that an event invokes: by the model's `Skill` tool, or by a `/name` that the user typed. */
function invocationIn({ event, payload }: DispatchResult) {
  const typed = (text: unknown) => skillCalled({ skill: text });
  if (event === "UserPromptExpansion") return typed(payload.command_name);
  if (event === "input.pre_submit") return /^\s*\//.test(String(payload.prompt)) ? typed(payload.prompt) : undefined;
  const isCall = (event === "tool.pre_call" || event === "tool.post_call") && payload.tool_name === "Skill";
  return isCall ? skillCalled(payload.tool_input) : undefined;
}

/** Makes an invoked skill active, or turns the result into a denial where the caller may not use it. */
async function activateInvoked(
  rig: Runtime,
  result: DispatchResult,
  { agent: _, ...call }: AgentCall,
): Promise<DispatchResult> {
  const { event, decision, payload } = result;
  const invoked = invocationIn(result);
  // A call that the user is to be asked about may never happen. If it does, PostToolUse comes for it.
  if (!invoked || !["none", "allow"].includes(decision) || !rig.findSkill(invoked.name)) return result;
  const options = {
    ...call,
    sessionId: String(payload.session_id ?? ""),
    invokedBy: event.startsWith("tool.") ? "model" : "user",
  } as const;
  try {
    // Each invocation raises two events, and SkillKit's activation hooks should hear of it once.
    const isFirstWord = event === "tool.pre_call" || event === "input.pre_submit";
    if (isFirstWord)
      await rig.activate(invoked.name, { ...options, args: invoked.args, runCommands: false, approved: true });
    else if (options.sessionId) await rig.markActive(invoked.name, options);
    return result;
  } catch (error) {
    if (!(error instanceof SkillrigError && error.code.startsWith("SKILL_"))) throw error;
    return { ...result, decision: "deny", reason: error.message };
  }
}

/** The denial of an event that could not be judged. An agent that is stopping is not kept working over it. */
export function denyUnjudged(agent: Agent, payload: unknown, reason: string): ClaudeCodeAnswer {
  const given = isObject(payload) ? payload : {};
  const [event] = eventsNamed(String(given.hook_event_name));
  if (!event)
    return {
      body: { systemMessage: reason },
      ...(typeof given.hook_event_name !== "string" && { exitReason: reason }),
    };
  if (EVENTS[event].claude?.continues) return { body: { systemMessage: reason } };
  return AGENTS[agent](given, { event, decision: "deny", reason, payload: given, context: [] });
}

/** Dispatches an agent's event and words the result for that agent. An event that the table lacks passes. */
export async function answerAgent(rig: Runtime, payload: unknown, call: AgentCall): Promise<AgentAnswer> {
  const name = isObject(payload) ? payload.hook_event_name : undefined;
  if (typeof name !== "string") throw new SkillrigError("INVALID_PAYLOAD", 'The event has no "hook_event_name".');
  if (eventsNamed(name).length === 0) return { body: {} };
  const { waitUntil, parentDepth, signal } = call;
  // The agent applies a skill's allowed-tools itself.
  const dispatched = await rig.dispatch(name, payload, { waitUntil, parentDepth, signal, allowedTools: "preapprove" });
  const result = await activateInvoked(rig, dispatched, call);
  return { ...AGENTS[call.agent](payload as JsonObject, result), result };
}
