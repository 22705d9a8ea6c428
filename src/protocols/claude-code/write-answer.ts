import type { DispatchResult } from "../../hooks/dispatch.js";
import { type Occurrence, read } from "../../hooks/events/occurrence.js";
import { EVENTS } from "../../hooks/events/table.js";
import type { JsonObject } from "../../json.js";
import { claudeFaceOf } from "./face.js";

/** What Claude Code is told of a dispatch. */
export interface ClaudeCodeAnswer {
  /** The JSON to print, or to send as the body of a 200. With no objection and nothing to add it is `{}`. */
  body: JsonObject;
  /** Set for the few events that Claude Code lets only exit code 2 refuse, with the text for stderr. */
  exitReason?: string;
}

/** The keys of `hookSpecificOutput` for the fields that hooks changed. */
function updatesOf(before: Occurrence, after: Occurrence): JsonObject {
  const isMcp = String(read(before, "tool_name")).startsWith("mcp__");
  const changed = ([key, field]: [string, string]) =>
    key !== (isMcp ? "updatedToolOutput" : "updatedMCPToolOutput") &&
    JSON.stringify(read(before, field)) !== JSON.stringify(read(after, field));
  const updates = Object.entries(before.row.claude?.updates ?? {}).filter(changed);
  return Object.fromEntries(updates.map(([key, field]) => [key, read(after, field)]));
}

/** Puts a dispatch's result into the shape that Claude Code needs for that event. `given` is the payload it sent. */
export function toClaudeCode(given: JsonObject, result: Omit<DispatchResult, "runs">): ClaudeCodeAnswer {
  const { event, decision, reason, messages = [], halt } = result;
  const before: Occurrence = { event, row: EVENTS[event], vocabulary: "claude", payload: given, sessionId: undefined };
  const after = { ...before, payload: result.payload };
  const { name, refuses = [], context: takesContext } = claudeFaceOf(before);
  const { terminalSequence, ...passed } = result.output ?? {};
  const denied = decision === "deny";
  const body: JsonObject = {};
  // A denial after the call only adds feedback: the model still gets the output, so a hook's masking of it must hold.
  let specific: JsonObject = { ...passed, ...((!denied || event === "tool.post_call") && updatesOf(before, after)) };
  let exitReason: string | undefined;
  const notes = [...messages];

  if (refuses.includes("behavior")) {
    const decided = denied || decision === "allow";
    specific = decided ? { decision: { ...specific, behavior: decision, ...(denied && { message: reason }) } } : {};
  } else if (refuses.includes("permission")) {
    if (decision !== "none") specific.permissionDecision = decision;
    if (decision !== "none" && reason) specific.permissionDecisionReason = reason;
  } else if (denied && refuses.includes("action")) specific.action = passed.action === "cancel" ? "cancel" : "decline";
  else if (denied && refuses.length > 0) {
    Object.assign(body, { decision: "block", reason });
    if (!refuses.includes("decision")) exitReason = reason;
  }
  if (denied && (exitReason !== undefined || refuses.length === 0)) notes.push(reason);

  // Claude Code lets no hook replace a prompt, so a rewritten one reaches the model beside the original.
  const prompt = event === "input.pre_submit" && read(after, "prompt") !== read(before, "prompt") && !denied;
  const context = [
    ...(prompt ? [`A hook rewrote the user's prompt to:\n${read(after, "prompt")}`] : []),
    ...result.context,
  ];
  if (takesContext && context.length > 0) specific.additionalContext = context.join("\n\n");

  if (Object.keys(specific).length > 0) body.hookSpecificOutput = { hookEventName: name, ...specific };
  if (halt !== undefined) Object.assign(body, { continue: false, ...(halt && { stopReason: halt }) });
  if (notes.length > 0) body.systemMessage = notes.join("\n");
  if (terminalSequence) body.terminalSequence = terminalSequence;
  return { body, ...(exitReason !== undefined && { exitReason }) };
}
