// Cursor cannot be installed from npm, so this file follows its documentation and was not run against it.

import { join } from "pathe";
import { isObject, type JsonObject, own } from "../base/json.js";
import { PATCH_TOOL, type ToolMapping } from "../events/translated-call.js";
import { userFolders } from "../files/agent-folders.js";
import type { AgentDefinition, AgentReply, Judged } from "./definition.js";
import { readHandler } from "./handlers.js";
import { defined, joined, outcomeOf } from "./outcome.js";

const TITLE = "Cursor";

// The documentation does not give the fields of the file tools, so both spellings that users report are accepted.
const FILE_FIELDS = { path: "file_path", contents: "content" };

const TOOLS: Record<string, ToolMapping> = {
  Shell: { as: "Bash" },
  Read: { as: "Read", fields: FILE_FIELDS },
  Write: { as: "Write", fields: FILE_FIELDS },
  StrReplace: { as: "Edit", fields: FILE_FIELDS },
  Delete: { as: "Write", fields: FILE_FIELDS, derive: () => [{ content: "" }] },
  Task: { as: "Agent" },
};

function toolOf(name: string, { tool_input: input }: JsonObject): ToolMapping | undefined {
  if (name === "ApplyPatch") return { as: PATCH_TOOL, text: isObject(input) ? undefined : "command" };
  if (!name.startsWith("MCP:")) return own(TOOLS, name);
  const tool = name.slice("MCP:".length);
  return { as: tool.includes(":") ? `mcp__${tool.replace(":", "__")}` : `mcp__unknown__${tool}` };
}

function read({ tool_output: output, error_message: error, ...payload }: JsonObject): JsonObject {
  const { conversation_id, session_id, cwd, workspace_roots: roots, loop_count: loops } = payload;
  // On Windows, a root is written as /C:/project.
  const root = Array.isArray(roots) && typeof roots[0] === "string" ? roots[0].replace(/^\/(?=\w:)/, "") : undefined;
  return defined({
    ...payload,
    session_id: conversation_id ?? session_id,
    cwd: cwd || root,
    tool_response: output,
    error,
    stop_hook_active: typeof loops === "number" ? loops > 0 : undefined,
  });
}

function answer(judged: Judged): AgentReply {
  // Cursor accepts "ask", but runs the call without asking.
  const { denial, input, output, context, message } = outcomeOf(judged, { title: TITLE });
  const reply = (fields: JsonObject) => ({ body: defined({ user_message: message, ...fields }) });
  const user_message = joined([denial, message], "\n");
  switch (judged.result.event) {
    case "tool.pre_call":
      return reply(denial ? { permission: "deny", agent_message: denial, user_message } : { updated_input: input });
    case "input.pre_submit":
      return reply({ continue: !denial, user_message });
    case "turn.end":
    case "SubagentStop":
      return reply({ followup_message: denial });
    default: {
      const isMcp = String(judged.given.tool_name).startsWith("mcp__");
      const unmasked = output !== undefined && !isMcp && "skillrig: Cursor does not let a hook replace this output.";
      return reply({
        additional_context: context,
        updated_mcp_tool_output: isMcp ? output : undefined,
        user_message: joined([message, unmasked], "\n"),
      });
    }
  }
}

/** Cursor's editor and its command-line agent. */
export const cursor: AgentDefinition = {
  name: "cursor",
  title: TITLE,
  // beforeShellExecution and its like are left out, because preToolUse is raised for the same calls.
  events: {
    sessionStart: { as: "SessionStart" },
    beforeSubmitPrompt: { as: "UserPromptSubmit" },
    preToolUse: { as: "PreToolUse" },
    postToolUse: { as: "PostToolUse" },
    postToolUseFailure: { as: "PostToolUseFailure" },
    stop: { as: "Stop" },
    sessionEnd: { as: "SessionEnd" },
    subagentStop: { as: "SubagentStop", onDemand: true },
    preCompact: { as: "PreCompact", onDemand: true },
  },
  read,
  toolOf,
  answer,
  sample: ({ sessionId, cwd, command }) => ({
    conversation_id: sessionId,
    workspace_roots: [cwd],
    hook_event_name: "preToolUse",
    tool_name: "Shell",
    tool_input: { command },
  }),
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".cursor/hooks.json"),
      user: join(userFolders(home, env).cursor, "hooks.json"),
    }),
    layout: "list",
    header: { version: 1 },
    // The default is not documented, so every handler gets a timeout.
    wait: 0,
    handler: ({ command, timeout, failClosed }) => defined({ command, timeout, failClosed: failClosed || undefined }),
    readHandler: ({ failClosed, ...rest }) => readHandler({ ...rest, onFailure: failClosed === true && "block" }),
    nextSteps: [
      "Trust this folder in Cursor, and try a call that a guard denies. skillrig follows Cursor's documentation, and was not run with Cursor.",
    ],
  },
  abilities: {
    deny: true,
    ask: false,
    approve: false,
    rewrite: true,
    maskOutput: "MCP tools only",
    context: "at the start, and after a call",
    keepWorking: true,
    failClosed: true,
    tellUser: "perhaps only with a denial",
  },
  unseen: [
    "An MCP call may not name its server. Hooks then see `mcp__unknown__TOOL`, which a guard on one server does not match.",
    "No event reports that a skill was loaded, unless the user typed `/name`.",
  ],
};
