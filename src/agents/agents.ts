import { isObject, type JsonObject } from "../base/json.js";
import { type AgentName, senderOf } from "../base/wire.js";
import { absolutePath, type Translation, translateCall } from "../events/translated-call.js";
import { claudeCode } from "./claude-code.js";
import { codex } from "./codex.js";
import { copilot } from "./copilot.js";
import { cursor } from "./cursor.js";
import type { AgentDefinition } from "./definition.js";
import { gemini } from "./gemini.js";
import { opencode } from "./opencode.js";

/** Every supported agent. */
export const AGENTS: Readonly<Record<AgentName, AgentDefinition>> = {
  "claude-code": claudeCode,
  codex,
  gemini,
  copilot,
  opencode,
  cursor,
};

/** An agent's event, as hooks will see it. */
export interface ReadEvent {
  /** The agent that sent the event. This may not be the agent whose hook was called. */
  sender: AgentDefinition;
  /** The payload in Claude Code's format. */
  given: JsonObject;
  translation?: Translation;
}

/** Claude Code's name for one of an agent's events. */
export const commonEventName = ({ events }: AgentDefinition, name: string): string => events[name]?.as ?? name;

/** Converts a payload that arrived at an agent's hook to the events, tools and fields that hooks are written for. */
export function readEvent(agent: AgentName, payload: JsonObject): ReadEvent {
  const sender = AGENTS[senderOf(agent, payload)];
  const read = sender.read(payload);
  const { hook_event_name: event, tool_name, tool_input } = read;
  const common = typeof event === "string" ? commonEventName(sender, event) : event;
  const mapping = typeof tool_name === "string" && sender.toolOf(tool_name, read);
  if (!mapping) return { sender, given: common === event ? read : { ...read, hook_event_name: common } };

  const translation = translateCall({ tool_name, tool_input }, mapping, read.cwd);
  // V8 copies an object faster than it builds one from a spread and more keys.
  const given = { ...read };
  given.hook_event_name = common;
  given.tool_name = mapping.as;
  given.tool_input = translation.call.tool_input;
  const folder = mapping.folder && isObject(tool_input) && tool_input[mapping.folder];
  if (folder && typeof folder === "string") given.cwd = absolutePath(folder, read.cwd);
  return { sender, given, translation };
}
