import { join, resolve } from "pathe";
import type { JsonObject } from "../base/json.js";
import type { DispatchResult } from "../dispatch/types.js";
import { type HookEvent, readField } from "../events/hook-event.js";
import { EVENT_IDS, EVENTS } from "../events/table.js";
import { claudeMappingOf } from "../protocols/claude-code/mapping.js";
import type { AgentDefinition, AgentEvent, AgentReply } from "./definition.js";
import { readHandler, writeHandler } from "./handlers.js";

/** The result of a dispatch, in Claude Code's format. */
export type ClaudeCodeAnswer = AgentReply;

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

const ON_DEMAND: AgentEvent = { onDemand: true };

/** These are always connected: the events that AGH also has, and those that report a skill that the user typed. */
const USUAL_EVENTS: Record<string, AgentEvent> = {
  SessionStart: {},
  UserPromptSubmit: { wait: 30 },
  PreToolUse: {},
  PermissionRequest: {},
  PostToolUse: {},
  SubagentStart: {},
  SubagentStop: {},
  PreCompact: {},
  PostCompact: {},
  Stop: {},
  SessionEnd: { wait: 1.5, longest: 60 },
  UserPromptExpansion: {},
  PostToolUseFailure: {},
  PermissionDenied: {},
};

const otherEvents = EVENT_IDS.flatMap((id) => (EVENTS[id].claude ? (EVENTS[id].claude.name ?? id) : []))
  .filter((name) => !(name in USUAL_EVENTS))
  .map((name) => [name, ON_DEMAND]);

/** Claude Code. Its events and tools are the ones that hooks are written for, so nothing is translated. */
export const claudeCode: AgentDefinition = {
  name: "claude-code",
  title: "Claude Code",
  testedVersion: "2.1.353",
  events: {
    ...USUAL_EVENTS,
    ...Object.fromEntries(otherEvents),
    PreModelSwitch: { ...ON_DEMAND, wait: 30 },
    PostModelSwitch: { ...ON_DEMAND, wait: 30 },
    MessageDisplay: { ...ON_DEMAND, wait: 10 },
  },
  read: (payload) => payload,
  toolOf: () => undefined,
  answer: ({ given, result }) => toClaudeCode(given, result),
  sample: ({ sessionId, cwd, command }) => ({
    session_id: sessionId,
    cwd,
    hook_event_name: "PreToolUse",
    tool_name: "Bash",
    tool_input: { command },
  }),
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".claude/settings.json"),
      local: join(workspace, ".claude/settings.local.json"),
      user: resolve(env.CLAUDE_CONFIG_DIR || join(home, ".claude"), "settings.json"),
    }),
    layout: "groups",
    wait: 600,
    handler: writeHandler,
    readHandler,
    nextSteps: [],
  },
  abilities: {
    deny: true,
    ask: true,
    approve: true,
    rewrite: true,
    maskOutput: true,
    context: true,
    keepWorking: true,
    failClosed: true,
    tellUser: true,
  },
  unseen: ["A file that the user attaches with `@` is read without a tool call."],
};
