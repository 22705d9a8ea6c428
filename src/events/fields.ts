// The groups of fields that several events share.
import type { Fields } from "./field-kinds.js";

/** Text fields with these names. */
export function texts<const Names extends string[]>(...names: Names): { [Name in Names[number]]: "text" } {
  return Object.fromEntries(names.map((name) => [name, "text"])) as { [Name in Names[number]]: "text" };
}

const stamp = { event: "text", timestamp: "time" } as const satisfies Fields;

export const agent = texts("agent_name", "workspace_id");
export const labels = { labels: "labels" } as const;
export const blocks = { context_blocks: "blocks" } as const;
export const denial = { denied: "flag", deny_reason: "text" } as const;

export const sessionIdentity = { ...agent, ...texts("session_name", "session_type", "workspace") };
export const session = {
  ...stamp,
  ...sessionIdentity,
  ...texts("session_id", "acp_session_id", "state"),
  created_at: "time",
  updated_at: "time",
} as const;
export const turn = { ...session, turn_id: "text" } as const;

export const launch = { command: "text", args: "texts", cwd: "text" } as const;
export const agentProcess = { ...session, ...launch, ...texts("provider", "model") };

export const messageBody = texts("role", "delta_type", "text");
export const message = { ...turn, ...messageBody, message_id: "text", raw: "json" } as const;

export const toolChoice = { ...texts("tool_name", "tool_namespace"), read_only: "flag", tool_input: "json" } as const;
export const toolCall = { ...turn, ...toolChoice, tool_call_id: "text" } as const;

export const permission = {
  ...turn,
  ...texts("request_id", "action", "resource", "decision", "decision_class", "tool_name"),
  tool_input: "json",
  tool_call: "toolCall",
} as const;

export const compaction = { ...texts("reason", "strategy"), ...blocks };

const work = { ...stamp, ...agent, ...texts("task_id", "run_id", "workflow_id", "coordination_channel_id") };

export const coordinator = { ...work, ...texts("workspace", "coordinator_session_id", "provider", "model") };

export const taskRun = {
  ...work,
  ...texts("network_channel", "session_id", "actor_kind", "actor_id", "origin_kind", "origin_ref"),
  ...texts("task_status", "run_status", "release_reason", "error"),
  attempt: "int",
  lease_until: "time",
} as const;

export const spawn = {
  ...work,
  ...texts("workspace", "parent_session_id", "root_session_id", "child_session_id", "spawn_role"),
  spawn_depth: "int",
  ttl_seconds: "int",
  auto_stop_on_parent: "flag",
  parent_permissions: "permissions",
  child_permissions: "permissions",
} as const;

/** The fields that every Claude Code-only or SkillKit-only event has, in addition to its own. */
export const common = texts("session_id", "agent_name", "workspace");
