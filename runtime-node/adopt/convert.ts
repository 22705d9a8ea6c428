// Converts a handler between an agent's settings and an adopted file.

import { AGENTS, commonEventName } from "../../src/agents/agents.js";
import { readHandler, writeHandler } from "../../src/agents/handlers.js";
import type { JsonObject } from "../../src/base/json.js";
import type { AgentName } from "../../src/base/wire.js";
import { eventsNamed } from "../../src/events/table.js";
import { isOpen, matchedMapping } from "../../src/hooks/matchers/subject-matcher.js";
import type { AdoptedHook, AdoptedScope } from "../../src/runtime/hook-sources/adopted-file.js";
import type { FoundHandler, PlacedHandler } from "../gateway/agent-settings.js";

/** The timeout for an agent that documents no default, in seconds. */
const UNKNOWN_WAIT = 600;

/** Whether an agent's handlers have Claude Code's fields. */
export const hasClaudeFormat = (agent: AgentName): boolean => agent === "claude-code" || agent === "codex";

/** The agent's name for one of Claude Code's events. */
export function ownEventName(agent: AgentName, common: string): string {
  const definition = AGENTS[agent];
  return Object.keys(definition.events).find((name) => commonEventName(definition, name) === common) ?? common;
}

function defaultTimeout(agent: AgentName, event: string): number {
  const { events, settings } = AGENTS[agent];
  return events[event]?.wait ?? (settings.wait || UNKNOWN_WAIT);
}

/** Copilot CLI refuses a tool call if one of its hooks fails. */
const failsClosedByItself = (agent: AgentName, event: string) => agent === "copilot" && event === "PreToolUse";

function matcherOf(agent: AgentName, { commonEvent, matcher }: FoundHandler): string | undefined {
  const [id] = eventsNamed(commonEvent);
  const subject = id && matchedMapping(id, "claude-code").subject;
  if (matcher === undefined || isOpen(matcher) || !subject) return undefined;
  if (subject !== "tool_name" || (agent !== "gemini" && agent !== "cursor") || !/^[\w|]+$/.test(matcher))
    return matcher;
  // These agents search for a matcher in the tool's name. Claude Code compares plain names, and searches for a pattern.
  return matcher.split("|").every((name) => AGENTS[agent].toolOf(name, {})) ? matcher : `(${matcher})`;
}

function folderOf(agent: AgentName, scope: AdoptedScope, { cwd }: JsonObject): string | undefined {
  if (agent === "cursor") return scope === "user" ? "~/.cursor" : ".";
  return agent === "copilot" ? String(cwd ?? ".") : undefined;
}

/** A command handler as an entry of an adopted file. It has no name yet, and runs as a subprocess. */
export function toAdopted(agent: AgentName, scope: AdoptedScope, found: FoundHandler): AdoptedHook {
  const { event, commonEvent, handler: given, hook = { command: "" } } = found;
  const timeout = hook.timeout ?? defaultTimeout(agent, event);
  // Claude Code honours `once` only in a skill.
  const { once: _, ...fields } = given;
  const { name, description, env } = given;
  const failClosed = hook.failClosed || failsClosedByItself(agent, event);
  const handler = hasClaudeFormat(agent)
    ? { ...fields, timeout: given.timeout ?? timeout }
    : { ...writeHandler({ command: hook.command, timeout, failClosed }), name, description, env };
  return {
    name: "",
    event: commonEvent,
    matcher: matcherOf(agent, found),
    handler,
    cwd: folderOf(agent, scope, given),
  };
}

/** An adopted hook as its agent declares it. */
export function fromAdopted(agent: AgentName, { event: common, matcher, handler, cwd }: AdoptedHook): PlacedHandler {
  const event = ownEventName(agent, common);
  const { timeout: seconds, ...fields } = handler;
  const timeout = seconds === defaultTimeout(agent, event) ? undefined : seconds;
  const hook = readHandler({ ...fields, timeout });
  if (hasClaudeFormat(agent) || !hook) return { event, matcher, handler: { ...fields, timeout } };
  const { name, description, env } = handler;
  const folder = agent === "copilot" && cwd !== "." ? cwd : undefined;
  return { event, matcher, handler: { ...AGENTS[agent].settings.handler(hook), name, description, env, cwd: folder } };
}

/** Two entries with the same identity are one hook, whose other fields may have been edited. */
export const identityOf = ({ event, matcher, handler }: AdoptedHook): string =>
  JSON.stringify([event, matcher, handler.command, handler.args, handler.if, handler.async, handler.onFailure]);

/** The command line of a handler, for people. */
export const commandOf = ({ command, bash, args, url, prompt, tool }: JsonObject): string =>
  [command ?? bash ?? url ?? prompt ?? tool ?? "", ...(Array.isArray(args) ? args : [])].join(" ");
