import type { JsonObject } from "../base/json.js";
import type { DispatchResult } from "../dispatch/types.js";
import { type HookEvent, readField } from "../events/hook-event.js";
import { EVENTS } from "../events/table.js";
import { claudeMappingOf } from "../protocols/claude-code/mapping.js";

/** The result of a dispatch, in Claude Code's format. */
export interface ClaudeCodeAnswer {
  /** The JSON to print, or to send in an HTTP 200 response. It is `{}` if there is no decision and nothing to add. */
  body: JsonObject;
  /** The text for stderr. It is set for the few events that Claude Code denies only on exit code 2. */
  exitReason?: string;
}

/** The longest context of one answer that Claude Code gives the model as it is. */
export const MAX_CONTEXT_LENGTH = 10_000;

/** What stands between the contexts of two hooks. */
export const CONTEXT_SEPARATOR = "\n\n";

/** The keys of `hookSpecificOutput` for the fields that hooks changed. */
function updatesOf(before: HookEvent, after: HookEvent): JsonObject {
  const isMcp = String(readField(before, "tool_name")).startsWith("mcp__");
  const changed = ([key, field]: [string, string]) =>
    key !== (isMcp ? "updatedToolOutput" : "updatedMCPToolOutput") &&
    JSON.stringify(readField(before, field)) !== JSON.stringify(readField(after, field));
  const updates = Object.entries(before.row.claude?.updates ?? {}).filter(changed);
  return Object.fromEntries(updates.map(([key, field]) => [key, readField(after, field)]));
}

/** Converts a dispatch result to Claude Code's format for the event. `given` is the payload that Claude Code sent. */
export function toClaudeCode(given: JsonObject, result: Omit<DispatchResult, "runs">): ClaudeCodeAnswer {
  const { event, decision, reason, messages = [], halt } = result;
  const before: HookEvent = {
    id: event,
    row: EVENTS[event],
    vocabulary: "claude",
    payload: given,
    sessionId: undefined,
  };
  const after = { ...before, payload: result.payload };
  const { name, refuses = [], context: takesContext } = claudeMappingOf(before);
  const { terminalSequence, ...passed } = result.output ?? {};
  const denied = decision === "deny";
  const body: JsonObject = {};
  // A denial after the tool call only adds feedback, and the model still gets the tool's output. So a patch that masks
  // the output must still be sent.
  let specific: JsonObject = { ...passed, ...((!denied || event === "tool.post_call") && updatesOf(before, after)) };
  let exitReason: string | undefined;
  const notes = [...messages];

  if (refuses.includes("behavior")) {
    const decided = denied || decision === "allow";
    specific = decided ? { decision: { ...specific, behavior: decision, ...(denied && { message: reason }) } } : {};
  } else if (refuses.includes("permission")) {
    // Only a tool call can be deferred. On another event, Claude Code would reject the whole answer.
    if (decision !== "none")
      specific.permissionDecision = decision === "defer" && name !== "PreToolUse" ? "ask" : decision;
    if (decision !== "none" && reason) specific.permissionDecisionReason = reason;
  } else if (denied && refuses.includes("action")) specific.action = passed.action === "cancel" ? "cancel" : "decline";
  else if (denied && refuses.length > 0) {
    Object.assign(body, { decision: "block", reason });
    if (!refuses.includes("decision")) exitReason = reason;
  }
  if (denied && (exitReason !== undefined || refuses.length === 0)) notes.push(reason);

  // Claude Code does not let a hook replace a prompt, so the model gets the rewritten prompt next to the original.
  const prompt = event === "input.pre_submit" && readField(after, "prompt") !== readField(before, "prompt") && !denied;
  const context = [
    ...(prompt ? [`A hook rewrote the user's prompt to:\n${readField(after, "prompt")}`] : []),
    ...result.context,
  ];
  // Claude Code rejects a PreCompact answer that has hookSpecificOutput. It adds a hook's whole output to the request
  // for the summary, so the text arrives under any other key.
  if (event === "context.pre_compact") notes.push(...(denied ? [] : context));
  else if (takesContext && context.length > 0) specific.additionalContext = context.join(CONTEXT_SEPARATOR);

  if (Object.keys(specific).length > 0) body.hookSpecificOutput = { hookEventName: name, ...specific };
  if (halt !== undefined) Object.assign(body, { continue: false, ...(halt && { stopReason: halt }) });
  if (notes.length > 0) body.systemMessage = notes.join("\n");
  if (terminalSequence) body.terminalSequence = terminalSequence;
  return { body, ...(exitReason !== undefined && { exitReason }) };
}
