// Answers an agent's hook call, which arrives over HTTP or through `skillrig hook`.

import { type ClaudeCodeAnswer, toClaudeCode } from "../agents/claude-code.js";
import { toCodex } from "../agents/codex.js";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject } from "../base/json.js";
import type { DispatchOptions, DispatchResult } from "../dispatch/types.js";
import { EVENTS, eventsNamed } from "../events/table.js";
import { skillCalled } from "../permissions/rule.js";
import type { Runtime } from "../runtime/runtime.js";

/** The supported agents, each with the function that converts a result to its hook format. */
export const AGENTS = { "claude-code": toClaudeCode, codex: toCodex };

/** The name of a supported agent. */
export type Agent = keyof typeof AGENTS;

/** How an agent's event is dispatched. */
export interface AgentCall extends Pick<DispatchOptions, "waitUntil" | "parentDepth" | "signal"> {
  agent: Agent;
  scopes?: readonly string[];
}

/** The answer for an agent. `result` is absent if the event is unknown, because nothing was dispatched. */
export interface AgentAnswer extends ClaudeCodeAnswer {
  result?: DispatchResult;
}

/** The part of a runtime that answers an agent. */
type AgentRuntime = Pick<Runtime, "dispatch" | "findSkill" | "activate" | "markActive">;

/** The skill that an event invokes: by the model's `Skill` tool, or by a `/name` that the user typed. */
function invocationIn({ event, payload }: DispatchResult) {
  const typed = (text: unknown) => skillCalled({ skill: text });
  if (event === "UserPromptExpansion") return typed(payload.command_name);
  if (event === "input.pre_submit") return /^\s*\//.test(String(payload.prompt)) ? typed(payload.prompt) : undefined;
  const isCall = (event === "tool.pre_call" || event === "tool.post_call") && payload.tool_name === "Skill";
  return isCall ? skillCalled(payload.tool_input) : undefined;
}

/** Activates the skill that the event invokes. If the caller may not use that skill, the result becomes a denial. */
async function activateInvoked(
  rig: AgentRuntime,
  result: DispatchResult,
  { agent: _, ...call }: AgentCall,
): Promise<DispatchResult> {
  const { event, decision, payload } = result;
  const invoked = invocationIn(result);
  // If the user is asked first, the call may never happen. If it does happen, its PostToolUse activates the skill.
  if (!invoked || !["none", "allow"].includes(decision) || !rig.findSkill(invoked.name)) return result;
  const options = {
    ...call,
    sessionId: String(payload.session_id ?? ""),
    invokedBy: event.startsWith("tool.") ? "model" : "user",
  } as const;
  try {
    // Each invocation raises two events, but SkillKit's activation hooks must run only once.
    const isFirstEvent = event === "tool.pre_call" || event === "input.pre_submit";
    if (isFirstEvent)
      await rig.activate(invoked.name, { ...options, args: invoked.args, runCommands: false, approved: true });
    else if (options.sessionId) await rig.markActive(invoked.name, options);
    return result;
  } catch (error) {
    if (!(error instanceof SkillrigError && error.code.startsWith("SKILL_"))) throw error;
    return { ...result, decision: "deny", reason: error.message };
  }
}

/**
 * Denies an event whose hooks could not run. A stop event gets only a message, because a denial would make the agent
 * continue to work.
 */
export function denyUnchecked(agent: Agent, payload: unknown, reason: string): ClaudeCodeAnswer {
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

/** Dispatches an agent's event and returns the result in that agent's format. An unknown event gets an empty answer. */
export async function answerAgent(rig: AgentRuntime, payload: unknown, call: AgentCall): Promise<AgentAnswer> {
  const name = isObject(payload) ? payload.hook_event_name : undefined;
  if (typeof name !== "string") throw new SkillrigError("INVALID_PAYLOAD", 'The event has no "hook_event_name".');
  if (eventsNamed(name).length === 0) return { body: {} };
  const { waitUntil, parentDepth, signal } = call;
  // The agent applies a skill's allowed-tools itself.
  const dispatched = await rig.dispatch(name, payload, { waitUntil, parentDepth, signal, allowedTools: "preapprove" });
  const result = await activateInvoked(rig, dispatched, call);
  return { ...AGENTS[call.agent](payload as JsonObject, result), result };
}
