// Answers an agent's hook call, which arrives over HTTP or through `skillrig hook`.

import { type ClaudeCodeAnswer, toClaudeCode } from "../agents/claude-code.js";
import { toCodex } from "../agents/codex.js";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject } from "../base/json.js";
import type { Undelivered } from "../dispatch/absent-guards.js";
import type { DispatchOptions, DispatchResult } from "../dispatch/types.js";
import { EVENTS, eventsNamed } from "../events/table.js";
import type { Runtime } from "../runtime/runtime.js";
import { withinContextLimit } from "./context-limit.js";
import type { Invoker, SkillActivator } from "./invocation.js";
import { activateInvoked } from "./invocation.js";

/** The supported agents, each with the function that converts a result to its hook format. */
export const AGENTS = { "claude-code": toClaudeCode, codex: toCodex };

/** The name of a supported agent. */
export type Agent = keyof typeof AGENTS;

/** How an agent's event is dispatched. */
export interface AgentCall extends Pick<DispatchOptions, "waitUntil" | "parentDepth" | "signal" | "caller">, Invoker {
  agent: Agent;
}

/** The answer for an agent. `result` is absent if the event is unknown, because nothing was dispatched. */
export interface AgentAnswer extends ClaudeCodeAnswer {
  result?: DispatchResult;
}

/** The fields that say what an event is about. Agents send them before the large ones. */
export const IDENTIFYING = ["session_id", "hook_event_name", "tool_name", "agent_type"];

/** The part of a runtime that answers an agent. */
type AgentRuntime = Pick<Runtime, "dispatch" | "fitContexts"> & SkillActivator;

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
  const { agent, scopes, runsHooksOf, ...options } = call;
  const dispatched = await rig.dispatch(name, payload, { ...options, client: agent });
  const result = await activateInvoked(rig, dispatched, { ...options, scopes, runsHooksOf });
  const sent = agent === "claude-code" ? await withinContextLimit(rig, result, options.caller) : result;
  return { ...AGENTS[agent](payload as JsonObject, sent), result };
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
  const texts = Object.entries(isObject(known) ? known : {}).filter(
    ([key, value]) => IDENTIFYING.includes(key) && typeof value === "string",
  );
  const payload: JsonObject = { hook_event_name: "PreToolUse", ...Object.fromEntries(texts) };
  const name = String(payload.hook_event_name);
  if (eventsNamed(name).length === 0) return { body: {} };
  const result = await rig.dispatch(name, payload, { ...options, client: agent, undelivered });
  return { ...AGENTS[agent](payload, result), result };
}
