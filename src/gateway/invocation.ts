// An agent loads skills itself, so skillrig learns of an invocation only from the agent's events.

import { SkillrigError } from "../base/errors.js";
import type { DispatchResult } from "../dispatch/types.js";
import type { HookCallOptions } from "../events/call-options.js";
import { type Lapse, lapseMessage } from "../events/lapse.js";
import { skillCalled } from "../permissions/rule.js";
import type { Runtime } from "../runtime/runtime.js";

/** The part of a runtime that activates skills. */
export type SkillActivator = Pick<Runtime, "findSkill" | "activate" | "markActive" | "markUnloaded">;

/** The skill that an event invokes: by the model's `Skill` tool, or by a `/name` that the user typed. */
function invocationIn({ event, payload }: DispatchResult) {
  const typed = (text: unknown) => skillCalled({ skill: text });
  if (event === "UserPromptExpansion") return typed(payload.command_name);
  if (event === "input.pre_submit") return /^\s*\//.test(String(payload.prompt)) ? typed(payload.prompt) : undefined;
  const isCall = (event === "tool.pre_call" || event === "tool.post_call") && payload.tool_name === "Skill";
  return isCall ? skillCalled(payload.tool_input) : undefined;
}

/** Activates the skill that the event invokes. If the caller may not use that skill, the result becomes a denial. */
export async function activateInvoked(
  rig: SkillActivator,
  result: DispatchResult,
  call: HookCallOptions & { scopes?: readonly string[] },
): Promise<DispatchResult> {
  const { event, decision, payload } = result;
  const invoked = invocationIn(result);
  // The first event of an invocation comes before the agent has accepted it, and the second one after.
  const isFirstEvent = event === "tool.pre_call" || event === "input.pre_submit";
  // If the user is asked first, the call may never happen. If it does happen, its PostToolUse activates the skill.
  if (!invoked || (event !== "tool.post_call" && !["none", "allow"].includes(decision))) return result;
  const lapses: Lapse[] = [];
  const options = {
    ...call,
    sessionId: String(payload.session_id ?? ""),
    invokedBy: event.startsWith("tool.") ? "model" : "user",
    unconfirmed: isFirstEvent,
    onLapse: (lapse: Lapse) => lapses.push(lapse),
  } as const;
  let denial: Pick<DispatchResult, "decision" | "reason"> | undefined;
  try {
    if (!rig.findSkill(invoked.name)) {
      if (options.sessionId) await rig.markUnloaded(invoked.name, options);
    } else if (isFirstEvent) {
      // SkillKit's activation hooks run here, so that they run only once for each invocation.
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
