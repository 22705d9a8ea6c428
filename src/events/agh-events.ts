import * as f from "./fields.js";
import { texts } from "./fields.js";
import type { EventRow } from "./row.js";

const session = { family: "session", fields: f.session, patch: f.sessionIdentity } as const;
const sessionStart = {
  name: "SessionStart",
  subject: "source",
  values: ["startup", "resume", "clear", "compact", "fork"],
  context: "text",
  passes: ["initialUserMessage", "sessionTitle", "watchPaths", "reloadSkills"],
} as const;

const record = {
  family: "event",
  fields: { ...f.turn, record_type: "text", sequence: "int", content: "json" },
  inert: f.labels,
  asyncOnly: true,
} as const;

const job = { ...f.agent, ...texts("job_id", "job_name") };
const trigger = { ...f.agent, ...texts("trigger_id", "trigger_name", "event") };
const firing = { prompt: "text", payload: "object", attempt: "int" } as const;
const fired = texts("run_id", "session_id");
const automationRun = { ...f.agent, ...fired, ...texts("job_id", "trigger_id"), attempt: "int" } as const;
const preFire = {
  family: "automation",
  patch: { prompt: "text", cancel: "flag" },
  denial: "block",
  patchSchema: "AutomationFirePatch",
} as const;
const automationObserver = {
  family: "automation",
  asyncOnly: true,
  patchSchema: "AutomationObservationPatch",
} as const;

const agentObserver = {
  family: "agent",
  fields: { ...f.agentProcess, pid: "int", error: "text" },
  inert: f.labels,
} as const;

const turn = {
  family: "turn",
  fields: { ...f.turn, ...texts("input_class", "user_message") },
  inert: f.labels,
  denial: "stop",
} as const;

const message = { family: "message", fields: f.message, patch: f.messageBody, denial: "stop" } as const;

const claudeTool = { subject: "tool_name", renames: { tool_call_id: "tool_use_id" }, context: "json" } as const;
const kitTool = { subject: "tool_name", renames: { tool_name: "tool", tool_input: "input" } } as const;

const permissionObserver = { family: "permission", fields: f.permission, asyncOnly: true } as const;

const compact = {
  family: "context",
  fields: { ...f.turn, ...f.compaction, summary: "text" },
  patch: f.compaction,
} as const;

const coordinatorObserver = {
  family: "coordinator",
  fields: { ...f.coordinator, ...texts("decision_kind", "decision", "stop_reason", "error") },
  inert: f.labels,
  patchSchema: "CoordinatorObservationPatch",
} as const;

const runObserver = {
  family: "task.run",
  fields: {
    ...f.taskRun,
    ...texts("previous_run_status", "previous_session_id", "recovery_action", "recovery_reason"),
  },
  inert: f.labels,
  patchSchema: "TaskRunObservationPatch",
} as const;

const spawnObserver = {
  family: "spawn",
  fields: { ...f.spawn, ...texts("stop_reason", "reap_reason", "error") },
  inert: f.labels,
  patchSchema: "SpawnObservationPatch",
} as const;

/** AGH's events, with their names in Claude Code and SkillKit. */
export const AGH_EVENTS = {
  "session.pre_create": { ...session, denial: "block", patchSchema: "SessionCreatePatch" },
  "session.post_create": { ...session, denial: "stop", claude: { ...sessionStart, defaults: { source: "startup" } } },
  "session.pre_resume": { ...session, denial: "block" },
  "session.post_resume": { ...session, denial: "stop", claude: { ...sessionStart, defaults: { source: "resume" } } },
  "session.pre_stop": { ...session, denial: "block" },
  "session.post_stop": {
    ...session,
    denial: "stop",
    claude: { name: "SessionEnd", subject: "reason", defaults: { reason: "other" } },
  },

  "input.pre_submit": {
    family: "input",
    fields: { ...f.turn, ...f.blocks, ...texts("input_class", "message") },
    patch: { ...f.blocks, message: "text" },
    denial: "block",
    claude: {
      name: "UserPromptSubmit",
      renames: { message: "prompt" },
      refuses: ["exit", "decision"],
      context: "text",
      passes: ["sessionTitle", "suppressOriginalPrompt"],
    },
  },
  "prompt.post_assemble": {
    family: "prompt",
    fields: { ...f.turn, ...f.blocks, ...texts("input_class", "prompt") },
    patch: { ...f.blocks, prompt: "text" },
    denial: "block",
    payloadSchema: "PromptPayload",
    patchSchema: "PromptPatch",
  },

  "event.pre_record": record,
  "event.post_record": record,

  "automation.job.pre_fire": { ...preFire, fields: { ...job, ...firing, schedule: "schedule" } },
  "automation.job.post_fire": { ...automationObserver, fields: { ...job, ...fired } },
  "automation.trigger.pre_fire": { ...preFire, fields: { ...trigger, ...firing } },
  "automation.trigger.post_fire": { ...automationObserver, fields: { ...trigger, ...fired } },
  "automation.run.completed": { ...automationObserver, fields: { ...automationRun, duration_ms: "int" } },
  "automation.run.failed": { ...automationObserver, fields: { ...automationRun, error: "text", will_retry: "flag" } },

  "agent.pre_start": {
    family: "agent",
    fields: f.agentProcess,
    patch: f.launch,
    denial: "block",
    patchSchema: "AgentStartPatch",
  },
  "agent.spawned": agentObserver,
  "agent.crashed": agentObserver,
  "agent.stopped": agentObserver,

  "turn.start": { ...turn, skillkit: { name: "PreTurn", subject: "agent_name" } },
  "turn.end": {
    ...turn,
    claude: {
      name: "Stop",
      defaults: { stop_hook_active: false },
      refuses: ["exit", "decision"],
      context: "json",
      continues: true,
    },
    skillkit: { name: "PostTurn", subject: "agent_name" },
  },

  "message.start": message,
  "message.delta": { ...message, asyncOnly: true },
  "message.end": message,

  "tool.pre_call": {
    family: "tool",
    fields: f.toolCall,
    patch: f.toolChoice,
    denial: "block",
    patchSchema: "ToolCallPatch",
    claude: {
      ...claudeTool,
      name: "PreToolUse",
      refuses: ["exit", "permission", "decision"],
      updates: { updatedInput: "tool_input" },
    },
    skillkit: { ...kitTool, name: "PreToolUse" },
  },
  "tool.post_call": {
    family: "tool",
    fields: { ...f.toolCall, title: "text", tool_result: "json" },
    patch: { title: "text", tool_result: "json" },
    inert: { error: "text" },
    denial: "stop",
    patchSchema: "ToolResultPatch",
    claude: {
      ...claudeTool,
      name: "PostToolUse",
      renames: { ...claudeTool.renames, tool_result: "tool_response" },
      refuses: ["exit", "decision"],
      updates: { updatedToolOutput: "tool_result", updatedMCPToolOutput: "tool_result" },
      passes: ["classifierContext"],
    },
    skillkit: { ...kitTool, name: "PostToolUse", renames: { ...kitTool.renames, tool_result: "result" } },
  },
  "tool.post_error": {
    family: "tool",
    fields: { ...f.toolCall, ...texts("title", "error") },
    patch: texts("title", "error"),
    inert: { tool_result: "json" },
    denial: "stop",
    claude: { ...claudeTool, name: "PostToolUseFailure", refuses: ["exit", "decision"] },
  },

  "permission.request": {
    family: "permission",
    fields: { ...f.permission, options: "options" },
    patch: texts("decision", "decision_class"),
    inert: { reason: "text" },
    denial: "stop",
    claude: {
      name: "PermissionRequest",
      subject: "tool_name",
      refuses: ["exit", "behavior"],
      updates: { updatedInput: "tool_input" },
      passes: ["updatedPermissions", "interrupt"],
    },
  },
  "permission.resolved": permissionObserver,
  "permission.denied": {
    ...permissionObserver,
    claude: { name: "PermissionDenied", subject: "tool_name", passes: ["retry"] },
  },

  "context.pre_compact": {
    ...compact,
    denial: "block",
    claude: {
      name: "PreCompact",
      subject: "trigger",
      values: ["manual", "auto"],
      renames: { reason: "trigger" },
      refuses: ["exit", "decision"],
      context: "text",
    },
  },
  "context.post_compact": {
    ...compact,
    denial: "stop",
    claude: {
      name: "PostCompact",
      subject: "trigger",
      values: ["manual", "auto"],
      renames: { reason: "trigger", summary: "compact_summary" },
    },
  },

  "coordinator.pre_spawn": {
    family: "coordinator",
    fields: { ...f.coordinator, ...f.denial, reason: "text" },
    patch: texts("agent_name", "provider", "model"),
    denial: "block",
    patchSchema: "CoordinatorSpawnPatch",
  },
  "coordinator.spawned": coordinatorObserver,
  "coordinator.decision": coordinatorObserver,
  "coordinator.stopped": coordinatorObserver,
  "coordinator.failed": coordinatorObserver,

  "task.run.enqueued": { ...runObserver, fields: { ...f.taskRun, idempotency_key: "text" } },
  "task.run.pre_claim": {
    family: "task.run",
    fields: { ...f.taskRun, ...f.denial, criteria: "criteria" },
    patch: { add_required_capabilities: "texts", priority_min: "int" },
    denial: "block",
  },
  "task.run.post_claim": { ...runObserver, fields: { ...f.taskRun, claimed_at: "time" } },
  "task.run.lease_extended": runObserver,
  "task.run.lease_expired": runObserver,
  "task.run.lease_recovered": runObserver,
  "task.run.released": runObserver,
  "task.run.completed": runObserver,
  "task.run.failed": runObserver,

  "spawn.pre_create": {
    family: "spawn",
    fields: { ...f.spawn, ...f.denial },
    patch: { ...texts("agent_name", "spawn_role"), ttl_seconds: "int", child_permissions: "permissions" },
    denial: "block",
    patchSchema: "SpawnCreatePatch",
    skillkit: { name: "PreSubagent", subject: "name", renames: { agent_name: "name", spawn_depth: "depth" } },
  },
  "spawn.created": {
    ...spawnObserver,
    claude: {
      name: "SubagentStart",
      subject: "agent_type",
      renames: { child_session_id: "agent_id" },
      context: "json",
    },
  },
  "spawn.parent_stopped": spawnObserver,
  "spawn.ttl_expired": { ...spawnObserver, payloadSchema: "SpawnTTLExpiredPayload" },
  "spawn.reaped": spawnObserver,
} as const satisfies Record<string, EventRow>;
