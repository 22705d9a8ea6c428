// The hooks that send an agent's events to skillrig.

import { SkillrigError } from "../../src/base/errors.js";
import type { JsonObject } from "../../src/base/json.js";
import { agentUrl, TOKEN_VARIABLES } from "../../src/base/wire.js";
import { EVENTS, type EventId, eventsNamed, requireEvents } from "../../src/events/table.js";
import { quoteForShell } from "../../src/execution/shell-syntax.js";
import type { Agent } from "../../src/gateway/agent-answer.js";
import type { CatalogEntry } from "../../src/hooks/catalog.js";
import { claudeMappingOf } from "../../src/protocols/claude-code/mapping.js";
import { DEFAULT_TIMEOUT_SECONDS } from "../cli/hook-client.js";

/** What an agent does with hooks. Times are in seconds. */
interface AgentFacts {
  /** The events that are always connected: those that AGH also has, and those that report a skill that the user typed. */
  usual: string[];
  /** The other events that the agent has, if it does not have all of Claude Code's. */
  others?: string[];
  /** The events on which it waits for a hook for less than `USUAL_WAIT`, unless the hook has a `timeout`. */
  shortWaits: Record<string, number>;
}

const SHARED_EVENTS = [
  "SessionStart",
  "UserPromptSubmit",
  "PreToolUse",
  "PermissionRequest",
  "PostToolUse",
  "SubagentStart",
  "SubagentStop",
  "PreCompact",
  "PostCompact",
  "Stop",
  "SessionEnd",
];

const AGENT_FACTS: Record<Agent, AgentFacts> = {
  "claude-code": {
    usual: [...SHARED_EVENTS, "UserPromptExpansion", "PostToolUseFailure", "PermissionDenied"],
    shortWaits: { UserPromptSubmit: 30, PreModelSwitch: 30, PostModelSwitch: 30, MessageDisplay: 10, SessionEnd: 1.5 },
  },
  codex: { usual: SHARED_EVENTS, others: ["Interrupt"], shortWaits: { SessionEnd: 1 } },
};

const USUAL_WAIT = 600;
const LONGEST_SESSION_END = 60;
/** The time that skillrig gets on top of its hooks' timeouts, to start and to report a hook that ran out of time. */
const MARGIN = 5;

/**
 * Claude Code sends the first two to no HTTP hook. It adds the whole answer to PreCompact to the request for the summary,
 * and only a command can answer with plain text or nothing.
 */
const COMMAND_ONLY = ["SessionStart", "Setup", "PreCompact"];

/** The part of a loaded hook that affects the agent's settings. */
export type Listener = Pick<CatalogEntry, "mode" | "timeout_ms" | "matcher" | "needs_active"> & { event: string };

/** How an agent reaches skillrig. */
export interface Connection {
  agent: Agent;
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

/** The agent's name for an event, if it has that event. */
function nameFor(agent: Agent, event: string): string | undefined {
  const [id] = eventsNamed(event);
  if (!id || !EVENTS[id].claude) return undefined;
  const { name } = mappingOf(id);
  const { usual, others } = AGENT_FACTS[agent];
  return !others || [...usual, ...others].includes(name) ? name : undefined;
}

/** How many seconds an event's hooks can take. Sync hooks run one after another. */
function secondsFor(listeners: readonly Listener[], { url }: Connection): number {
  const timeouts = (mode: string) => listeners.filter((each) => each.mode === mode).map((each) => each.timeout_ms);
  // A local `skillrig hook` also waits for the async hooks.
  const background = url ? 0 : Math.max(0, ...timeouts("async"));
  return Math.ceil(timeouts("sync").reduce((sum, each) => sum + each, background) / 1000) + MARGIN;
}

function handlerFor(id: EventId, seconds: number, connection: Connection): JsonObject {
  const { agent, command, url, overHttp, failClosed, args } = connection;
  const { shortWaits } = AGENT_FACTS[agent];
  const { name, refuses, continues } = mappingOf(id);
  const timeout = Math.min(seconds + MARGIN, name === "SessionEnd" ? LONGEST_SESSION_END : Number.POSITIVE_INFINITY);
  const needsTimeout = (seconds > MARGIN || name === "SessionEnd") && timeout > (shortWaits[name] ?? USUAL_WAIT);
  const options = {
    ...(needsTimeout && { timeout }),
    ...(failClosed && agent === "claude-code" && refuses && !continues && { onFailure: "block" }),
  };
  const needsExitCode = refuses?.every((way) => way === "exit" || way === "nonzero");
  if (url && overHttp && !COMMAND_ONLY.includes(name) && !needsExitCode) {
    const headers = { Authorization: `Bearer $${TOKEN_VARIABLES.caller}` };
    return {
      type: "http",
      url: agentUrl(url, agent).href,
      headers,
      allowedEnvVars: [TOKEN_VARIABLES.caller],
      ...options,
    };
  }
  const words = ["hook", "--agent", agent, ...(url ? ["--url", url] : args)];
  if (url && seconds > DEFAULT_TIMEOUT_SECONDS) words.push("--timeout", String(seconds));
  if (failClosed) words.push("--fail-closed");
  const line = words.map((word) => (/^[\w@%+=:,./-]+$/.test(word) ? word : quoteForShell(word))).join(" ");
  return { type: "command", command: `${command} ${line}`, ...options };
}

function entryFor(event: string, connection: Connection): [name: string, entries: JsonObject[]] {
  const { agent } = connection;
  const [id] = requireEvents(event);
  if (!EVENTS[id].claude) throw new SkillrigError("BAD_INPUT", `${agent} has no event that corresponds to ${event}.`);
  const { name } = mappingOf(id);
  const listeners = connection.listeners.filter((each) => nameFor(agent, each.event) === name);
  // SessionStart is two events here, and only one of them is raised at a time.
  const sameEvent = (each: EventId) => listeners.filter((listener) => listener.event === each);
  const seconds = Math.max(...requireEvents(name).map((each) => secondsFor(sameEvent(each), connection)));
  // The matcher of FileChanged is the list of files that the agent watches.
  const watched = new Set(name === "FileChanged" ? listeners.flatMap(({ matcher }) => matcher.file_name ?? []) : []);
  const matcher = watched.size > 0 ? { matcher: [...watched].join("|") } : {};
  return [name, [{ ...matcher, hooks: [handlerFor(id, seconds, connection)] }]];
}

/** The `hooks` map to add to the agent's settings. */
export function hooksFor(connection: Connection): Record<string, JsonObject[]> {
  const { agent, listeners, events } = connection;
  const heard = listeners.flatMap(({ event }) => nameFor(agent, event) ?? []);
  const all = new Set([...AGENT_FACTS[agent].usual, ...heard, ...events]);
  return Object.fromEntries([...all].map((event) => entryFor(event, connection)));
}
