// Answers an agent's hook call, which arrives over HTTP or through `skillrig hook`.

import { readEvent } from "../agents/agents.js";
import type { AgentReply } from "../agents/definition.js";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject } from "../base/json.js";
import type { AgentName } from "../base/wire.js";
import type { Undelivered } from "../dispatch/absent-guards.js";
import type { DispatchOptions, DispatchResult } from "../dispatch/types.js";
import { EVENTS, eventsNamed } from "../events/table.js";
import type { Runtime } from "../runtime/runtime.js";
import { withinContextLimit } from "./context-limit.js";
import type { Invoker, SkillActivator } from "./invocation.js";
import { activateInvoked } from "./invocation.js";

/** The name of a supported agent. */
export type Agent = AgentName;

/** How an agent's event is dispatched. */
export interface AgentCall extends Pick<DispatchOptions, "waitUntil" | "parentDepth" | "signal" | "caller">, Invoker {
  agent: Agent;
}

/** The answer for an agent. `result` is absent if the event is unknown, because nothing was dispatched. */
export interface AgentAnswer extends AgentReply {
  result?: DispatchResult;
}

/** The fields that say what an event is about. Agents send them before the large ones. */
export const IDENTIFYING = ["session_id", "hook_event_name", "tool_name", "agent_type"];

/** The part of a runtime that answers an agent. */
type AgentRuntime = Pick<Runtime, "dispatch" | "fitContexts"> & SkillActivator;

/**
 * Tells the user that an event's hooks could not run, and denies the event if `denies` is set. A stop event is never
 * denied, because that would make the agent continue to work.
 */
export function answerUnchecked(agent: Agent, payload: unknown, reason: string, denies: boolean): AgentReply {
  const { sender, given } = readEvent(agent, isObject(payload) ? payload : {});
  const isNamed = typeof given.hook_event_name === "string";
  const [event] = eventsNamed(String(given.hook_event_name));
  if (!event) return { body: { systemMessage: reason }, ...(denies && !isNamed && { exitReason: reason }) };
  const result = { event, payload: given, context: [], reason };
  return denies && !EVENTS[event].claude?.continues
    ? sender.answer({ given, result: { ...result, decision: "deny" } })
    : sender.answer({ given, result: { ...result, decision: "none", messages: [reason] } });
}

/** Denies an event whose hooks could not run. */
export const denyUnchecked = (agent: Agent, payload: unknown, reason: string): AgentReply =>
  answerUnchecked(agent, payload, reason, true);

/** Dispatches an agent's event and returns the result in that agent's format. An unknown event gets an empty answer. */
export async function answerAgent(rig: AgentRuntime, payload: unknown, call: AgentCall): Promise<AgentAnswer> {
  const { agent, scopes, runsHooksOf, ...options } = call;
  const { sender, given, translation } = readEvent(agent, isObject(payload) ? payload : {});
  const name = given.hook_event_name;
  if (typeof name !== "string") throw new SkillrigError("INVALID_PAYLOAD", 'The event has no "hook_event_name".');
  if (eventsNamed(name).length === 0) return { body: {} };
  const isClaudeCode = sender.name === "claude-code";
  const dispatched = await rig.dispatch(name, given, { ...options, client: sender.name, translation });
  const invoker = { ...options, scopes, runsHooksOf: isClaudeCode ? runsHooksOf : undefined };
  const result = await activateInvoked(rig, dispatched, invoker);
  const sent = isClaudeCode ? await withinContextLimit(rig, result, options.caller) : result;
  return { ...sender.answer({ given, result: sent, translation }), result };
}

/**
 * Answers an event that could not be dispatched. Each guard that may match it is a lapse. `known` holds as much of the
 * payload as could be read. If even the event's name is unknown, the event is taken to be a tool call.
 */
export async function answerUndelivered(
  rig: Pick<Runtime, "dispatch">,
  known: unknown,
  { agent, scopes: _, ...options }: AgentCall,
  undelivered: Undelivered,
): Promise<AgentAnswer> {
  const { sender, given: read } = readEvent(agent, isObject(known) ? known : {});
  const texts = Object.entries(read).filter(([key, value]) => IDENTIFYING.includes(key) && typeof value === "string");
  const given: JsonObject = { hook_event_name: "PreToolUse", ...Object.fromEntries(texts) };
  const name = String(given.hook_event_name);
  if (eventsNamed(name).length === 0) return { body: {} };
  // Without the whole payload, it is not certain which tool hooks would have seen. Then any guard may have missed it.
  if (sender.name !== "claude-code" && given.tool_name !== "Bash") delete given.tool_name;
  const result = await rig.dispatch(name, given, { ...options, client: sender.name, undelivered });
  return { ...sender.answer({ given, result }), result };
}
