import { join, resolve } from "pathe";
import { asText, isObject, type JsonObject, own } from "../base/json.js";
import type { ToolMapping } from "../events/translated-call.js";
import { userFolders } from "../files/agent-folders.js";
import { claudeCode } from "./claude-code.js";
import type { AgentDefinition, AgentEvent, AgentReply, Judged } from "./definition.js";
import { readHandler, writeHandler } from "./handlers.js";
import { defined, joined, outcomeOf } from "./outcome.js";

const TITLE = "Gemini CLI";

// PreCompress is left out, because Gemini CLI raises it before every call of the model.
const EVENTS: Record<string, AgentEvent> = {
  SessionStart: {},
  BeforeAgent: { as: "UserPromptSubmit" },
  BeforeTool: { as: "PreToolUse" },
  AfterTool: { as: "PostToolUse", orAs: "PostToolUseFailure" },
  AfterAgent: { as: "Stop" },
  SessionEnd: {},
  Notification: { onDemand: true },
};

/** The tool takes a prompt, and fetches every word of it that is a URL. */
function urlsIn({ prompt }: JsonObject): JsonObject[] {
  const words = typeof prompt === "string" ? prompt.split(/\s+/) : [];
  return [...new Set(words.filter((word) => word.includes("://")))].map((url) => ({ url }));
}

/** The file tools drop NUL characters and a leading `@`, and decode `%` escapes. */
function decodePath(path: string): string {
  const plain = path.replaceAll("\0", "").replace(/^@[\\/]*/, "");
  try {
    return decodeURIComponent(plain);
  } catch {
    return plain;
  }
}

const TOOLS: Record<string, ToolMapping> = {
  run_shell_command: { as: "Bash", folder: "dir_path" },
  read_file: { as: "Read", decodePath },
  write_file: { as: "Write", decodePath },
  replace: { as: "Edit", decodePath, fields: { allow_multiple: "replace_all" } },
  glob: { as: "Glob", fields: { dir_path: "path" } },
  grep_search: { as: "Grep", fields: { dir_path: "path", include_pattern: "glob" } },
  list_directory: { as: "LS", fields: { dir_path: "path" } },
  web_fetch: { as: "WebFetch", derive: urlsIn },
  google_web_search: { as: "WebSearch" },
  activate_skill: { as: "Skill", fields: { name: "skill" } },
  invoke_agent: { as: "Agent", fields: { agent_name: "subagent_type" } },
};

/** The text of what the model is sent, which is a text, a part or a list of parts. */
function textOf(content: unknown): string {
  if (Array.isArray(content)) return content.map(textOf).join("\n");
  return isObject(content) ? String(content.text ?? "") : asText(content ?? "");
}

function read(payload: JsonObject): JsonObject {
  const { hook_event_name: name, tool_response: response } = payload;
  if (name === "AfterAgent") return { ...payload, last_assistant_message: payload.prompt_response };
  if (name !== "AfterTool" || !isObject(response)) return payload;
  if (!isObject(response.error)) return { ...payload, tool_response: textOf(response.llmContent) };
  const { tool_response: _, ...rest } = payload;
  return { ...rest, hook_event_name: "PostToolUseFailure", error: asText(response.error.message ?? "") };
}

function answer(judged: Judged): AgentReply {
  const { event, halt } = judged.result;
  // Gemini CLI has an "ask", but it waits forever for the user when it runs without a terminal.
  const { denial, input, output, context, message } = outcomeOf(judged, { title: TITLE });
  // After a call, the reason of a denial replaces the tool's output.
  const reason = output === undefined ? denial : joined(["A hook replaced the tool's output.", output, context]);
  const additionalContext = event === "tool.pre_call" || reason ? undefined : context;
  const body = defined({ decision: reason && "deny", reason, systemMessage: message });
  if (input !== undefined || additionalContext) {
    const name = judged.given.hook_event_name;
    const [hookEventName = name] =
      Object.entries(EVENTS).find(([, { as, orAs }]) => as === name || orAs === name) ?? [];
    body.hookSpecificOutput = defined({ hookEventName, tool_input: input, additionalContext });
  }
  return { body: halt === undefined ? body : { ...body, continue: false, stopReason: halt } };
}

/** Google's Gemini CLI. Its settings have Claude Code's shape, with its own event names and times in milliseconds. */
export const gemini: AgentDefinition = {
  name: "gemini",
  title: TITLE,
  testedVersion: "0.72.0",
  events: EVENTS,
  read,
  toolOf: (name, { mcp_context: mcp }) =>
    isObject(mcp) ? { as: `mcp__${mcp.server_name}__${mcp.tool_name}` } : own(TOOLS, name),
  answer,
  sample: (call) => ({ ...claudeCode.sample(call), hook_event_name: "BeforeTool", tool_name: "run_shell_command" }),
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".gemini/settings.json"),
      user: resolve(userFolders(home, env).gemini, "settings.json"),
    }),
    layout: "groups",
    wait: 60,
    handler: ({ command, timeout }) => writeHandler({ command, timeout: timeout && timeout * 1000 }),
    readHandler: ({ timeout, ...rest }) =>
      readHandler({ ...rest, timeout: typeof timeout === "number" ? timeout / 1000 : undefined }),
    nextSteps: ["Trust this folder in Gemini CLI. It does not run the hooks of a folder that is not trusted."],
  },
  abilities: {
    deny: true,
    ask: false,
    approve: false,
    rewrite: true,
    maskOutput: true,
    context: "not before a call",
    keepWorking: true,
    failClosed: "unless `skillrig hook` itself crashes or hangs",
    tellUser: true,
  },
  unseen: [
    "A file that the user attaches with `@` is read without a tool call.",
    "If `replace` names a relative path that does not exist, Gemini CLI edits a file whose path ends like it. A guard sees the path that was named.",
    "Compaction is not connected, because Gemini CLI raises that event before every call of the model.",
  ],
};
