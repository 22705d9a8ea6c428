import type { Fields } from "./field-kinds.js";
import { common, texts } from "./fields.js";
import type { ClaudeMapping, EventRow } from "./row.js";

function row<const Own extends Fields>(
  own: Own,
  claude: ClaudeMapping = {},
): EventRow & { fields: typeof common & Own } {
  const denial = claude.refuses && (claude.continues ? "stop" : "block");
  return { family: "claude-code", fields: { ...common, ...own }, denial, claude };
}

const blocks = ["exit", "decision"] as const;
const modelSwitch = texts("from_model", "to_model", "source");
const task = texts("task_id", "task_subject", "task_description");
const elicitation = { subject: "mcp_server_name", refuses: ["exit", "action"], passes: ["action", "content"] } as const;

/** The events that Claude Code has and AGH lacks. */
export const CLAUDE_EVENTS = {
  PostToolBatch: row({ tool_calls: "json" }, { refuses: blocks, context: "json" }),
  UserPromptExpansion: row(texts("command_name", "command_args", "command_source", "expansion_type", "prompt"), {
    subject: "command_name",
    refuses: blocks,
    context: "text",
  }),
  PreSkillShellCommand: row(
    { ...texts("tool_name", "tool_use_id", "command_name", "invoked_by"), tool_input: "json" },
    { subject: "tool_name", refuses: ["exit", "permission"] },
  ),
  SubagentStop: row(
    { ...texts("agent_id", "agent_type", "agent_transcript_path", "last_assistant_message"), stop_hook_active: "flag" },
    { subject: "agent_type", defaults: { stop_hook_active: false }, refuses: blocks, context: "json", continues: true },
  ),
  StopFailure: row({ error: "text", error_details: "json" }, { subject: "error" }),
  Interrupt: row(texts("source", "reason", "via")),
  Setup: row(texts("trigger"), { subject: "trigger", values: ["init", "maintenance"], context: "json" }),
  Notification: row(texts("notification_type", "message", "title"), { subject: "notification_type" }),
  PreModelSwitch: row(modelSwitch, { subject: "to_model", refuses: [...blocks, "permission"] }),
  PostModelSwitch: row(modelSwitch, { subject: "to_model", context: "text" }),
  TaskCreated: row(task, { refuses: blocks }),
  TaskCompleted: row(task, { refuses: ["exit"], continues: true }),
  TeammateIdle: row(texts("teammate_name"), { refuses: ["exit"], continues: true }),
  Elicitation: row({ ...texts("mcp_server_name", "message", "mode", "url"), requested_schema: "json" }, elicitation),
  ElicitationResult: row({ ...texts("mcp_server_name", "action"), content: "json" }, elicitation),
  ConfigChange: row(texts("source", "file_path"), { subject: "source", refuses: blocks }),
  InstructionsLoaded: row(texts("load_reason", "file_path", "memory_type"), { subject: "load_reason" }),
  CwdChanged: row(texts("old_cwd", "new_cwd"), { passes: ["watchPaths"] }),
  FileChanged: row(texts("file_path", "event"), { subject: "file_name", passes: ["watchPaths"] }),
  DirectoryAdded: row(texts("source", "directory"), { subject: "source" }),
  WorktreeCreate: row(texts("name"), { refuses: ["exit", "nonzero"], passes: ["worktreePath"] }),
  WorktreeRemove: row(texts("worktree_path"), { refuses: ["exit", "nonzero"] }),
  MessageDisplay: row(
    { ...texts("turn_id", "message_id", "delta"), index: "int", final: "flag" },
    { passes: ["displayContent"] },
  ),
};
