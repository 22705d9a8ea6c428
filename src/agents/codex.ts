import { isObject, type JsonObject } from "../base/json.js";
import type { DispatchResult } from "../dispatch/types.js";
import { type ClaudeCodeAnswer, toClaudeCode } from "./claude-code.js";

/**
 * Converts a dispatch result to Codex's format, which is a subset of Claude Code's. If an answer has one unsupported
 * key, Codex ignores the whole answer and runs the tool. So a result that Codex cannot express becomes a plain denial.
 */
export function toCodex(given: JsonObject, result: Omit<DispatchResult, "runs">): ClaudeCodeAnswer {
  const { event, decision, reason, payload } = result;
  const {
    hookSpecificOutput,
    terminalSequence: _,
    ...top
  } = toClaudeCode(given, {
    ...result,
    output: undefined,
    context: event === "context.pre_compact" ? [] : result.context,
  }).body;
  const { hookEventName = given.hook_event_name, additionalContext } = isObject(hookSpecificOutput)
    ? hookSpecificOutput
    : {};
  const answer = (rest: JsonObject, specific: JsonObject | false) => ({
    body: { ...rest, ...(specific && { hookSpecificOutput: { hookEventName, ...specific } }) },
  });
  const context = additionalContext !== undefined && { additionalContext };
  const message = top.systemMessage === undefined ? {} : { systemMessage: top.systemMessage };
  const rewritten = JSON.stringify(given.tool_input) !== JSON.stringify(payload.tool_input);

  if (event === "tool.pre_call") {
    const why = {
      deny: reason,
      ask: `This call needs the user's approval, which Codex cannot ask for here. ${reason}`,
      defer: `This call was deferred. ${reason}`,
    }[decision as string];
    const denialReason =
      why ?? (rewritten ? `A hook wants this input instead: ${JSON.stringify(payload.tool_input)}` : undefined);
    return answer(
      message,
      denialReason === undefined
        ? context
        : { permissionDecision: "deny", permissionDecisionReason: denialReason.trim() || "Denied." },
    );
  }
  if (event === "permission.request") {
    if (decision === "deny") return answer(message, { decision: { behavior: "deny", message: reason } });
    return answer(message, decision === "allow" && !rewritten && { decision: { behavior: "allow" } });
  }
  if (event === "tool.post_call" && JSON.stringify(given.tool_response) !== JSON.stringify(payload.tool_response)) {
    const replaced = `A hook replaced the tool's output with: ${JSON.stringify(payload.tool_response)}`;
    return answer({ ...top, decision: "block", reason: [top.reason ?? [], replaced].flat().join("\n") }, context);
  }
  if (event === "context.pre_compact")
    return answer(decision === "deny" ? { continue: false, stopReason: reason } : message, false);
  return answer(top, !["turn.end", "SubagentStop"].includes(event) && context);
}
