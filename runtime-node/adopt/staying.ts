// Decides which hooks stay with their agent, because skillrig could not run them as the agent does.

import { AGENTS } from "../../src/agents/agents.js";
import type { AgentName } from "../../src/base/wire.js";
import { type CodeContext, codeOf } from "../../src/check/hook-code.js";
import { hookNeeds } from "../../src/check/sandbox-gaps.js";
import { EVENTS } from "../../src/events/table.js";
import { valueAt } from "../../src/files/document.js";
import type { HookDeclaration } from "../../src/hooks/declaration.js";
import { compileSubjectMatcher } from "../../src/hooks/matchers/subject-matcher.js";
import type { FoundHandler } from "../gateway/agent-settings.js";
import { hasClaudeFormat } from "./convert.js";
import type { SettingsFile } from "./settings-files.js";

/** The events whose hooks change what the agent itself does, just by being in its settings. */
const AGENTS_OWN: Record<string, string> = {
  FileChanged: "its matcher tells the agent which files to watch",
  WorktreeCreate: "it replaces the agent's own use of git",
  WorktreeRemove: "it replaces the agent's own use of git",
};

/** The fields that are carried over from an agent whose handlers are not Claude Code's. */
const CARRIED = "type command bash name description matcher timeout timeoutSec failClosed cwd env".split(" ");

/** The parts of each agent's payloads and answers that hooks do not get, or cannot give, under skillrig. */
const OWN_FORMAT: Partial<Record<AgentName, RegExp>> = {
  gemini: /hook_event_name|tool_response|hookSpecificOutput|\bexit[ (]+(?:[3-9]|\d\d)/,
  cursor:
    /hook_event_name|tool_output|error_message|updated_\w+|additional_context|followup_message|["']continue["']|\bcontinue:/,
  copilot: /tool_result|tool(?:Args|Name|Input)|modified(?:Args|Result)|additionalContext/,
};

/** The names of the tools whose input is translated for hooks, and the words that show a hook to depend on that. */
const OWN_TOOLS: Partial<Record<AgentName, [translated: string[], sign: RegExp]>> = {
  codex: [["Write", "Edit"], /tool_input\W+(?:get\W+)?command|apply_patch/],
  gemini: [["Bash", "Read", "Write", "Edit", "Glob", "Grep"], /tool_name|dir_path|include_pattern|allow_multiple/],
  cursor: [["Bash", "Read", "Write", "Edit"], /tool_name|["'.](?:path|contents)\b/],
  copilot: [["Read", "Write", "Edit"], /["'.]paths?\b|file_text|(?:old|new)_str\b/],
};

/** Why a handler stays with its agent, as far as the settings show. */
export function whyItStays(found: FoundHandler, file: SettingsFile, all: readonly SettingsFile[]): string | undefined {
  const { agent } = file;
  const { title, events, settings } = AGENTS[agent];
  const { event, handler, hook, keys } = found;
  if (handler.type === "prompt" || handler.type === "agent") return "it needs the agent's model";
  if (handler.type === "mcp_tool") return "it needs the agent's MCP servers";
  if (handler.type === "http") return "the agent calls it without starting a process";
  const isMisplaced = settings.layout === "groups" && (keys.length === 3 || handler.type === undefined);
  if (!hook || isMisplaced) return `it is not a command hook in ${title}'s format`;
  if (!Object.hasOwn(events, event) || (agent === "copilot" && event === "PermissionRequest"))
    return `skillrig does not get ${event} from ${title} in this form`;
  if (Object.hasOwn(AGENTS_OWN, event)) return AGENTS_OWN[event];
  if (handler.asyncRewake) return "only the agent can wake its model (asyncRewake)";
  if (valueAt(file.value, [...keys.slice(0, 3), "sequential"])) return "its group runs in sequence";
  const disabled = all.flatMap(({ value }) =>
    ["hooks", "hooksConfig"].flatMap((key) => valueAt(value, [key, "disabled"])),
  );
  if (disabled.includes(handler.name ?? hook.command)) return "it is disabled";
  if (agent !== "claude-code" && JSON.stringify(handler.env ?? "").includes("$"))
    return `${title} fills the variables in its env`;
  const other = hasClaudeFormat(agent) ? undefined : Object.keys(handler).find((key) => !CARRIED.includes(key));
  return other && `only ${title} knows its field "${other}"`;
}

/** Why a hook stays with its agent, as far as its code shows. Under skillrig, hooks get Claude Code's payloads. */
export function whyItsCodeStays(agent: AgentName, hook: HookDeclaration, context: CodeContext): string | undefined {
  const { title } = AGENTS[agent];
  const { event, subjectMatcher: matcher } = hook;
  const [translated = [], toolSign] = OWN_TOOLS[agent] ?? [];
  const pattern = matcher ? compileSubjectMatcher(matcher, event, "claude-code") : undefined;
  const matches = (tool: string) => !pattern || pattern.fault !== undefined || pattern.test(tool);
  const getsOwnCall = matcher?.includes("apply_patch") || !translated.some(matches);
  const signs = [OWN_FORMAT[agent], "tool_input" in EVENTS[event].fields && !getsOwnCall ? toolSign : undefined];
  if (!signs.some(Boolean)) return undefined;
  const code = codeOf(hook, context).map(({ text }) => text);
  const shown = signs.map((sign) => sign?.exec(code.join("\n"))?.[0]).find(Boolean);
  if (shown) return `it depends on ${title}'s own format (${shown})`;
  const unread = hookNeeds(hook, context).gaps.find(({ kind, path }) => kind === "program" && !path);
  return unread && `it runs ${unread.name}, which may depend on ${title}'s own format`;
}
