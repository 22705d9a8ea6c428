// The hooks that send an agent's events to skillrig.

import { AGENTS, commonEventName } from "../../src/agents/agents.js";
import type { AgentDefinition } from "../../src/agents/definition.js";
import { SkillrigError } from "../../src/base/errors.js";
import type { JsonObject } from "../../src/base/json.js";
import { type AgentName, agentUrl, TOKEN_VARIABLES } from "../../src/base/wire.js";
import { EVENTS, type EventId, eventsNamed, requireEvents } from "../../src/events/table.js";
import { quoteForShell } from "../../src/execution/shell-syntax.js";
import type { CatalogEntry } from "../../src/hooks/catalog.js";
import { claudeMappingOf } from "../../src/protocols/claude-code/mapping.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../cli/hook-client.js";

/**
 * How many seconds an agent must be ready to wait. An agent that gives up lets the call run and tells nobody, so
 * skillrig's own timeouts must come first.
 */
const USUAL_WAIT = 600;
/** The time that skillrig gets on top of its hooks' timeouts, to start and to report a hook that ran out of time. */
const MARGIN = 5;

/**
 * Claude Code sends the first two to no HTTP hook. It adds the whole answer to PreCompact to the request for the summary,
 * and only a command can answer with plain text or nothing.
 */
const COMMAND_ONLY = ["SessionStart", "Setup", "PreCompact"];

/** The part of a loaded hook that affects the agent's settings. */
export type Listener = Pick<CatalogEntry, "mode" | "timeout_ms" | "matcher" | "needs_active"> & {
  event: string;
  required?: boolean;
};

/** How an agent reaches skillrig. */
export interface Connection {
  agent: AgentName;
  command: string;
  url?: string;
  /** Whether the agent sends events to `url` itself, where it can. */
  overHttp: boolean;
  failClosed?: boolean;
  /** Events to send in addition to the usual ones and those of `listeners`. */
  events: readonly string[];
  listeners: readonly Listener[];
  /** More arguments for `skillrig hook`. */
  args: readonly string[];
}

const mappingOf = (id: EventId) => claudeMappingOf({ id, row: EVENTS[id], payload: {} });

/** The agent's name for an event of any dialect, if it has that event. */
function nameFor(agent: AgentDefinition, event: string): string | undefined {
  const [id] = eventsNamed(commonEventName(agent, event));
  const common = id && EVENTS[id].claude && mappingOf(id).name;
  if (!common) return undefined;
  return Object.entries(agent.events).find(([name, { as = name, orAs }]) => as === common || orAs === common)?.[0];
}

/** Claude Code's events that have a guard, and that this agent never raises. */
export function unraisedEvents(agent: AgentName, listeners: readonly Listener[]): string[] {
  const missed = listeners.filter(({ mode, event }) => mode === "sync" && !nameFor(AGENTS[agent], event));
  return [...new Set(missed.flatMap(({ event }) => nameFor(AGENTS["claude-code"], event) ?? []))];
}

/** How many seconds an event's hooks can take. Sync hooks run one after another. */
function secondsFor(listeners: readonly Listener[], { url }: Connection): number {
  const timeouts = (mode: string) => listeners.filter((each) => each.mode === mode).map((each) => each.timeout_ms);
  // A local `skillrig hook` also waits for the async hooks.
  const background = url ? 0 : Math.max(0, ...timeouts("async"));
  return Math.ceil(timeouts("sync").reduce((sum, each) => sum + each, background) / 1000) + MARGIN;
}

/** The timeout to write for an event, or `undefined` if the agent waits long enough without one. */
function timeoutFor({ events, settings }: AgentDefinition, name: string, seconds: number): number | undefined {
  const { wait = settings.wait, longest } = events[name] ?? {};
  const needed = seconds + MARGIN;
  if (longest) return Math.min(needed, longest);
  if (settings.wait < USUAL_WAIT) return Math.max(needed, USUAL_WAIT);
  return seconds > MARGIN && needed > wait ? needed : undefined;
}

function handlerFor(event: string, id: EventId, seconds: number, connection: Connection): JsonObject {
  const { agent, command, url, overHttp, failClosed, args } = connection;
  const { name, refuses, continues } = mappingOf(id);
  const words = ["hook", "--agent", agent, ...(url ? ["--url", url] : args)];
  if (url && seconds > DEFAULT_TIMEOUT_SECONDS) words.push("--timeout", String(seconds));
  if (failClosed) words.push("--fail-closed");
  const line = words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quoteForShell(word))).join(" ");
  const handler = AGENTS[agent].settings.handler({
    command: `${command} ${line}`,
    timeout: timeoutFor(AGENTS[agent], event, seconds),
    failClosed: Boolean(failClosed && refuses && !continues),
  });
  const needsExitCode = refuses?.every((way) => way === "exit" || way === "nonzero");
  if (!url || !overHttp || COMMAND_ONLY.includes(name) || needsExitCode) return handler;
  const { type: _, command: __, ...options } = handler;
  return {
    type: "http",
    url: agentUrl(url, agent).href,
    headers: { Authorization: `Bearer $${TOKEN_VARIABLES.caller}` },
    allowedEnvVars: [TOKEN_VARIABLES.caller],
    ...options,
  };
}

function entryFor(event: string, connection: Connection): [name: string, entries: JsonObject[]] {
  const agent = AGENTS[connection.agent];
  const ids = requireEvents(commonEventName(agent, event));
  const name = nameFor(agent, event);
  if (!name) throw new SkillrigError("BAD_INPUT", `${agent.name} has no event that corresponds to ${event}.`);
  const listeners = connection.listeners.filter((each) => nameFor(agent, each.event) === name);
  // SessionStart is two events here, and only one of them is raised at a time.
  const sameEvent = (each: EventId) => listeners.filter((listener) => listener.event === each);
  const raised = requireEvents(commonEventName(agent, name));
  const seconds = Math.max(...raised.map((each) => secondsFor(sameEvent(each), connection)));
  const handler = handlerFor(name, ids[0], seconds, connection);
  if (agent.settings.layout === "list") return [name, [handler]];
  // The matcher of FileChanged is the list of files that the agent watches.
  const watched = new Set(name === "FileChanged" ? listeners.flatMap(({ matcher }) => matcher.file_name ?? []) : []);
  const matcher = watched.size > 0 ? { matcher: [...watched].join("|") } : {};
  return [name, [{ ...matcher, hooks: [handler] }]];
}

/** The `hooks` map to add to the agent's settings. */
export function hooksFor(connection: Connection): Record<string, JsonObject[]> {
  const agent = AGENTS[connection.agent];
  const usual = Object.keys(agent.events).filter((name) => !agent.events[name]?.onDemand);
  const heard = connection.listeners.flatMap(({ event }) => nameFor(agent, event) ?? []);
  const all = new Set([...usual, ...heard, ...connection.events]);
  return Object.fromEntries([...all].map((event) => entryFor(event, connection)));
}
