import { join, resolve } from "pathe";
import { isObject, type JsonObject, own } from "../base/json.js";
import { PATCH_TOOL, type ToolMapping } from "../events/translated-call.js";
import { userFolders } from "../files/agent-folders.js";
import { claudeCode } from "./claude-code.js";
import type { AgentDefinition, AgentReply, Judged } from "./definition.js";
import { readHandler } from "./handlers.js";
import { defined, outcomeOf } from "./outcome.js";

const TITLE = "Copilot CLI";

/** A search can name several paths. */
const eachPath = ({ paths }: JsonObject) => [paths ?? []].flat().map((path) => ({ path }));

const EDIT = { as: "Edit", fields: { path: "file_path", old_str: "old_string", new_str: "new_string" } };
const READ = { as: "Read", fields: { path: "file_path" } };

const TOOLS: Record<string, ToolMapping> = {
  Read: READ,
  Write: { as: "Write", fields: { path: "file_path", file_text: "content" } },
  Edit: EDIT,
  Grep: { as: "Grep", derive: eachPath },
  Glob: { as: "Glob", derive: eachPath },
  Agent: { as: "Agent", fields: { agent_type: "subagent_type" } },
  skill: { as: "Skill" },
  // A permission request uses these names.
  bash: { as: "Bash" },
  view: READ,
  edit: EDIT,
  web_fetch: { as: "WebFetch" },
};

/** An MCP tool is `server/tool` in a permission request. Elsewhere it is `server-tool`, and both parts may hold a `-`. */
function mcpTool(name: string): ToolMapping | undefined {
  const cuts = [...name.slice(0, 200).matchAll(name.includes("/") ? /\//g : /-/g)].reverse();
  const [as, ...otherNames] = cuts.map(({ index }) => `mcp__${name.slice(0, index)}__${name.slice(index + 1)}`);
  return as === undefined ? undefined : { as, otherNames };
}

function toolOf(name: string, { tool_input: input }: JsonObject): ToolMapping | undefined {
  if (typeof input === "string" && (name === "Edit" || name === PATCH_TOOL)) return { as: PATCH_TOOL, text: "command" };
  return own(TOOLS, name) ?? (/[-/]/.test(name) && !name.startsWith("mcp__") ? mcpTool(name) : undefined);
}

function read(payload: JsonObject): JsonObject {
  if (payload.hookName === "permissionRequest") {
    const { sessionId: session_id, cwd, toolName: tool_name, toolInput: tool_input } = payload;
    return { hook_event_name: "PermissionRequest", session_id, cwd, tool_name, tool_input };
  }
  if (payload.source === "new") return { ...payload, source: "startup" };
  if (!isObject(payload.tool_result)) return payload;
  const { tool_result: result, ...rest } = payload;
  return { ...rest, tool_response: result.text_result_for_llm };
}

function answer(judged: Judged): AgentReply {
  const { denial, question, input, output, context, message } = outcomeOf(judged, { title: TITLE, canAsk: true });
  // Copilot CLI does not show a systemMessage, so `skillrig hook` also prints it as a progress line.
  const reply = (fields: JsonObject) => ({
    body: defined({ ...fields, additionalContext: context, systemMessage: message }),
  });
  switch (judged.result.event) {
    case "tool.pre_call": {
      const permissionDecision = denial ? "deny" : question && "ask";
      const decided = { hookEventName: "PreToolUse", permissionDecision, permissionDecisionReason: denial ?? question };
      return reply({ hookSpecificOutput: permissionDecision && decided, modifiedArgs: input });
    }
    case "permission.request":
      return reply({ behavior: denial && "deny", message: denial });
    case "tool.post_call":
      return reply(output === undefined ? {} : { modifiedResult: { resultType: "success", textResultForLlm: output } });
    default:
      return reply({ decision: denial && "block", reason: denial });
  }
}

/** GitHub's Copilot CLI. Hooks that are declared under Claude Code's event names get payloads like Claude Code's. */
export const copilot: AgentDefinition = {
  name: "copilot",
  title: TITLE,
  testedVersion: "1.0.102",
  events: {
    SessionStart: {},
    UserPromptSubmit: {},
    PreToolUse: {},
    PostToolUse: {},
    PostToolUseFailure: {},
    Stop: {},
    SessionEnd: {},
    // This is raised for almost every call, also when no permission is needed.
    PermissionRequest: { onDemand: true },
    SubagentStop: { onDemand: true },
    PreCompact: { onDemand: true },
  },
  read,
  toolOf,
  answer,
  sample: (call) => ({ ...claudeCode.sample(call), timestamp: new Date().toISOString() }),
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".github/hooks/skillrig.json"),
      user: resolve(userFolders(home, env).copilot, "hooks/skillrig.json"),
    }),
    layout: "list",
    header: { version: 1 },
    readsFolder: true,
    wait: 30,
    handler: ({ command, timeout }) => defined({ type: "command", command, timeoutSec: timeout }),
    readHandler: ({ type, bash, command, timeoutSec, timeout }) =>
      readHandler({ type, command: bash ?? command, timeout: timeoutSec ?? timeout }),
    nextSteps: [
      "Trust this folder in Copilot CLI. It skips the hooks of a folder that is not trusted, and prints no warning.",
      "Install skillrig wherever these hooks are used. Copilot refuses every tool call if a hook's command is missing.",
    ],
  },
  abilities: {
    deny: true,
    ask: true,
    approve: false,
    rewrite: true,
    maskOutput: true,
    context: true,
    keepWorking: true,
    failClosed: "unless `skillrig hook` itself hangs",
    tellUser: true,
  },
  unseen: [
    "An MCP tool is named `server-tool`, which is ambiguous if either part holds a `-`. skillrig uses the reading that the most guards match.",
  ],
};
