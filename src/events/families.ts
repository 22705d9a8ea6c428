const WORKSPACE = ["agent_name", "workspace_id", "workspace_root"];
const INPUT = [...WORKSPACE, "input_class"];
const autonomy = (...more: string[]) =>
  ["task_id", "run_id", "workflow_id", "coordination_channel_id", ...more].map((field) => `autonomy.${field}`);

/** The matcher fields that each family of events accepts. */
export const FAMILY_MATCHERS = {
  session: [...WORKSPACE, "session_type"],
  input: INPUT,
  prompt: INPUT,
  event: ["agent_name", "acp_event_type", "turn_id"],
  automation: ["agent_name", "workspace_id"],
  agent: WORKSPACE,
  turn: INPUT,
  tool: ["tool_name", "tool_namespace", "tool_read_only"],
  permission: ["tool_name", "decision_class"],
  message: ["message_role", "message_delta_type"],
  context: ["compaction_reason", "compaction_strategy"],
  coordinator: [...WORKSPACE, ...autonomy("coordinator_session_id")],
  "task.run": ["agent_name", "workspace_id", ...autonomy("release_reason")],
  spawn: [...WORKSPACE, ...autonomy("parent_session_id", "root_session_id", "child_session_id", "spawn_role")],
  "claude-code": WORKSPACE,
  skillkit: WORKSPACE,
};

/** A group of events that share their matcher fields. */
export type Family = keyof typeof FAMILY_MATCHERS;

const PAYLOAD_FIELDS: Record<string, string> = {
  workspace_root: "workspace",
  acp_event_type: "record_type",
  tool_read_only: "read_only",
  message_role: "role",
  message_delta_type: "delta_type",
  compaction_reason: "reason",
  compaction_strategy: "strategy",
};

/** The payload field that a matcher field is compared with. */
export function payloadFieldOf(matcherField: string): string {
  return PAYLOAD_FIELDS[matcherField] ?? matcherField.replace("autonomy.", "");
}
