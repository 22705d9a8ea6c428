// The default values of sample payloads. A value depends on the field's name or kind, never on the event.

import { type JsonObject, own } from "../../../src/base/json.js";
import type { FieldKind } from "../../../src/events/field-kinds.js";
import type { ToolRule } from "../../../src/permissions/rule.js";
import { globInstance } from "./instances.js";

const FILE = "src/app.ts";

const TOOL_INPUTS: Record<string, JsonObject> = {
  Bash: { command: "git status" },
  Read: { file_path: FILE },
  Write: { file_path: FILE, content: "export const ready = true;\n" },
  Edit: { file_path: FILE, old_string: "false", new_string: "true" },
  MultiEdit: { file_path: FILE, edits: [{ old_string: "false", new_string: "true" }] },
  NotebookEdit: { notebook_path: "report.ipynb", new_source: "print(1)" },
  Glob: { pattern: "src/**/*.ts" },
  Grep: { pattern: "TODO", path: "src" },
  WebFetch: { url: "https://example.com/docs", prompt: "Summarize the page." },
  WebSearch: { query: "release notes" },
  Agent: { subagent_type: "Explore", prompt: "Find the entry point." },
  Task: { subagent_type: "Explore", prompt: "Find the entry point." },
};

const PROMPT = "Fix the failing test, then commit.";

const BY_NAME: JsonObject = {
  message: PROMPT,
  prompt: PROMPT,
  user_message: PROMPT,
  input_class: "user_message",
  tool_name: "Bash",
  tool_result: "Done.",
  error: "The command exited with code 1.",
  file_path: FILE,
  agent_name: "coder",
  role: "assistant",
  decision: "pending",
  ttl_seconds: 600,
};

const BY_KIND: Record<Exclude<FieldKind, "text">, unknown> = {
  time: "2026-01-01T09:00:00Z",
  flag: false,
  int: 1,
  json: {},
  object: {},
  texts: [],
  labels: {},
  blocks: [],
  toolCall: {},
  options: [],
  schedule: { mode: "every", interval: "1h" },
  criteria: { required_capabilities: [], priority_min: 0 },
  permissions: { tools: ["Read"] },
};

/** A default value for a field. */
export function sampleValue(field: string, kind: FieldKind): unknown {
  const named = own(BY_NAME, field);
  if (named !== undefined) return named;
  if (kind !== "text") return BY_KIND[kind];
  return field.endsWith("_id") ? `${field.slice(0, -3).replaceAll("_", "-")}-1` : "example";
}

/** A sample input for a tool. A rule's specifier applies to the input's first field. */
export function sampleInput(tool: string, rule?: ToolRule): JsonObject {
  const input = own(TOOL_INPUTS, tool) ?? {};
  const [field] = Object.keys(input);
  if (!rule?.specifier || !field) return input;
  const { specifier } = rule;
  if (specifier.startsWith("domain:")) return { ...input, url: `https://${globInstance(specifier.slice(7))}/` };
  const value = globInstance(tool === "Bash" ? specifier.replace(/[: ]\*$/, "") : specifier.replace(/^\/(?!\/)/, ""));
  return { ...input, [field]: value.replace(/^\/\//, "/") };
}
