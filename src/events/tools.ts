import { own } from "../base/json.js";

/** The namespace of a tool, and whether it only reads. */
export interface ToolTraits {
  namespace: string;
  readOnly: boolean;
}

const reader = { namespace: "fs", readOnly: true };
const writer = { namespace: "fs", readOnly: false };
const web = { namespace: "web", readOnly: true };

const BUILT_IN: Record<string, ToolTraits> = {
  Read: reader,
  Glob: reader,
  Grep: reader,
  Write: writer,
  Edit: writer,
  MultiEdit: writer,
  NotebookEdit: writer,
  // Codex's one tool for edits.
  apply_patch: writer,
  Bash: { namespace: "shell", readOnly: false },
  WebFetch: web,
  WebSearch: web,
};

/** The tools that are built into Claude Code. */
export const BUILT_IN_TOOLS = [...Object.keys(BUILT_IN), "Agent", "Task", "Skill"];

/** The traits of a built-in or MCP tool, for payloads that do not state them. */
export function traitsOf(tool: unknown): ToolTraits | undefined {
  if (typeof tool !== "string") return undefined;
  const serverEnd = tool.startsWith("mcp__") ? tool.indexOf("__", 6) : -1;
  return serverEnd > 0 ? { namespace: tool.slice(5, serverEnd), readOnly: false } : own(BUILT_IN, tool);
}

/** The other name of a tool that has two. Claude Code renamed `Task` to `Agent`. Any other name is returned as it is. */
export function otherNameOf(tool: string): string {
  return tool === "Task" ? "Agent" : tool === "Agent" ? "Task" : tool;
}
