import { join, resolve } from "pathe";
import { type JsonObject, own } from "../base/json.js";
import { PATCH_TOOL, type ToolMapping } from "../events/translated-call.js";
import { userFolders } from "../files/agent-folders.js";
import { claudeCode } from "./claude-code.js";
import type { AgentDefinition, AgentReply, Judged } from "./definition.js";
import { readHandler, writeHandler } from "./handlers.js";
import { readPlugin, writePlugin } from "./opencode-plugin.js";
import { defined, outcomeOf } from "./outcome.js";

const TITLE = "OpenCode";

const TOOLS: Record<string, ToolMapping> = {
  bash: { as: "Bash", folder: "workdir" },
  read: { as: "Read", fields: { filePath: "file_path" } },
  write: { as: "Write", fields: { filePath: "file_path" } },
  edit: {
    as: "Edit",
    fields: { filePath: "file_path", oldString: "old_string", newString: "new_string", replaceAll: "replace_all" },
  },
  apply_patch: { as: PATCH_TOOL, fields: { patchText: "command" } },
  glob: { as: "Glob" },
  grep: { as: "Grep", fields: { include: "glob" } },
  webfetch: { as: "WebFetch" },
  websearch: { as: "WebSearch" },
  skill: { as: "Skill", fields: { name: "skill" } },
  task: { as: "Agent" },
  todowrite: { as: "TodoWrite" },
};

/** An MCP tool is named `server_tool`. The plugin sends the names of the servers that this one may belong to. */
function mcpTool(name: string, { mcp_servers: servers }: JsonObject): ToolMapping | undefined {
  const [as, ...otherNames] = (Array.isArray(servers) ? servers : []).map(
    (server) => `mcp__${server}__${name.slice(String(server).length + 1)}`,
  );
  return as === undefined ? undefined : { as, otherNames };
}

/** The plugin reads this format. */
function answer(judged: Judged): AgentReply {
  const { denial, input, output, context, message } = outcomeOf(judged, { title: TITLE });
  const decision = denial && "deny";
  return { body: defined({ decision, reason: denial, args: input, output, context, systemMessage: message }) };
}

/** OpenCode. It has no command hooks, so `connect` writes a plugin that raises Claude Code's events. */
export const opencode: AgentDefinition = {
  name: "opencode",
  title: TITLE,
  testedVersion: "1.19.5",
  events: {
    SessionStart: {},
    UserPromptSubmit: {},
    PreToolUse: {},
    PostToolUse: {},
    PostToolUseFailure: { onDemand: true },
    Stop: {},
    SessionEnd: {},
  },
  read: (payload) => payload,
  toolOf: (name, payload) => own(TOOLS, name) ?? mcpTool(name, payload),
  answer,
  sample: (call) => ({ ...claudeCode.sample(call), tool_name: "bash" }),
  settings: {
    files: ({ workspace, home, env }) => ({
      project: join(workspace, ".opencode/plugins/skillrig.js"),
      user: resolve(userFolders(home, env).opencode, "plugins/skillrig.js"),
    }),
    layout: "list",
    plugin: { write: writePlugin, read: readPlugin },
    wait: 0,
    handler: writeHandler,
    readHandler,
    nextSteps: ["Restart OpenCode. It loads plugins only when it starts."],
  },
  abilities: {
    deny: true,
    ask: false,
    approve: false,
    rewrite: true,
    maskOutput: true,
    context: true,
    keepWorking: false,
    failClosed: true,
    tellUser: true,
  },
  unseen: ["A file that the user attaches with `@` may be read without an event. This was not tested."],
};
