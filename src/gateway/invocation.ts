// An agent loads skills itself, so skillrig learns of an invocation only from the agent's events.

import { SkillrigError } from "../base/errors.js";
import type { DispatchResult } from "../dispatch/types.js";
import type { HookCallOptions } from "../events/call-options.js";
import { type Lapse, lapseMessage } from "../events/lapse.js";
import { skillCalled } from "../permissions/rule.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Skill } from "../skills/skill.js";

/** The part of a runtime that activates skills. */
export type SkillActivator = Pick<Runtime, "findSkill" | "activate" | "markActive" | "markUnloaded">;

/** What is known of the agent that invokes a skill. */
export interface Invoker {
  scopes?: readonly string[];
  /** Whether the agent runs the hooks of this skill itself, once it has invoked it. */
  runsHooksOf?(skill: Skill): Promise<boolean>;
}

/** The `Skill` tool of an MCP server. The user chooses the server's name. */
const MCP_SKILL_TOOL = /^mcp__.+__Skill$/;

const isOverMcp = ({ payload }: DispatchResult) => MCP_SKILL_TOOL.test(String(payload.tool_name));

/** The skill that an event invokes: by a `Skill` tool that the model called, or by a `/name` that the user typed. */
function invocationIn(result: DispatchResult) {
  const { event, payload } = result;
  const typed = (text: unknown) => skillCalled({ skill: text });
  if (event === "UserPromptExpansion") return typed(payload.command_name);
  if (event === "input.pre_submit") return /^\s*\//.test(String(payload.prompt)) ? typed(payload.prompt) : undefined;
  const isCall = event === "tool.pre_call" || event === "tool.post_call";
  return isCall && (payload.tool_name === "Skill" || isOverMcp(result)) ? skillCalled(payload.tool_input) : undefined;
}

/** Activates the skill that the event invokes. If the caller may not use that skill, the result becomes a denial. */
export async function activateInvoked(
  rig: SkillActivator,
  result: DispatchResult,
  { runsHooksOf, ...call }: HookCallOptions & Invoker,
): Promise<DispatchResult> {
  const { event, decision, payload } = result;
  const invoked = invocationIn(result);
  // The first event of an invocation comes before the agent has accepted it, and the second one after.
  const isFirstEvent = event === "tool.pre_call" || event === "input.pre_submit";
  // If the user is asked first, the call may never happen. If it does happen, its PostToolUse activates the skill.
  if (!invoked || (event !== "tool.post_call" && !["none", "allow"].includes(decision))) return result;
  const skill = rig.findSkill(invoked.name);
  const overMcp = isOverMcp(result);
  const lapses: Lapse[] = [];
  const options = {
    ...call,
    sessionId: String(payload.session_id ?? ""),
    invokedBy: event.startsWith("tool.") ? "model" : "user",
    // The agent's own rules for skills never see a skill that is taken over MCP, so its hooks must not approve a call.
    unconfirmed: isFirstEvent || overMcp,
    hooksRunByAgent: skill && !overMcp && (await runsHooksOf?.(skill)),
    onLapse: (lapse: Lapse) => lapses.push(lapse),
  } as const;
  let denial: Pick<DispatchResult, "decision" | "reason"> | undefined;
  try {
    if (!skill) {
      if (options.sessionId) await rig.markUnloaded(invoked.name, options);
    } else if (isFirstEvent && !overMcp) {
      // SkillKit's activation hooks run here or in the MCP server, so that they run only once for each invocation.
      await rig.activate(invoked.name, { ...options, args: invoked.args, runCommands: false, approved: true });
    } else if (options.sessionId) await rig.markActive(invoked.name, options);
  } catch (error) {
    if (!(error instanceof SkillrigError && /^(SKILL_|STORE_FAILED)/.test(error.code))) throw error;
    denial = { decision: "deny", reason: error.message };
  }
  const told = lapses.length > 0 && {
    lapses: [...(result.lapses ?? []), ...lapses],
    messages: [...(result.messages ?? []), ...lapses.map(lapseMessage)],
  };
  return { ...result, ...told, ...denial };
}
