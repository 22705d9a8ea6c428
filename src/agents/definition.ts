// What skillrig knows about an agent. Each agent is one file that exports one `AgentDefinition`.

import type { JsonObject } from "../base/json.js";
import type { AgentName } from "../base/wire.js";
import type { DispatchResult } from "../dispatch/types.js";
import type { ToolMapping, Translation } from "../events/translated-call.js";

/** One of an agent's events. Times are in seconds. */
export interface AgentEvent {
  /** Claude Code's name for the event, if the agent's name is different. */
  as?: string;
  /** A second event of Claude Code's that this one also stands for. */
  orAs?: string;
  /** Set if `connect` sends the event only when a loaded hook listens to it. */
  onDemand?: true;
  /** How long the agent waits for a hook that has no timeout, if that is less than `settings.wait`. */
  wait?: number;
  /** The longest timeout that the agent accepts. */
  longest?: number;
}

/** The answer to one event. */
export interface AgentReply {
  /** The JSON to print, or to send in an HTTP 200 response. It is `{}` if there is no decision and nothing to add. */
  body: JsonObject;
  /** The text for stderr. It is set for the few events that Claude Code denies only on exit code 2. */
  exitReason?: string;
}

/** What an answer is made from. The payloads are in Claude Code's format. */
export interface Judged {
  /** The payload before any hook changed it. */
  given: JsonObject;
  result: Omit<DispatchResult, "runs">;
  /** Set if the tool call was translated for the hooks. */
  translation?: Translation;
}

/** The folders and variables that decide where an agent keeps its settings. */
export interface SettingsPlace {
  workspace: string;
  home: string;
  env: Readonly<Record<string, string | undefined>>;
}

/** Which of an agent's settings files to use. */
export type SettingsScope = "project" | "local" | "user";

/** A command hook, without the details of any agent's format. */
export interface CommandHook {
  command: string;
  /** In seconds. */
  timeout?: number;
  /** Whether the agent should refuse the action if the command fails. */
  failClosed?: boolean;
}

/** How an agent is told to call skillrig. */
interface AgentSettings {
  /** The file that `connect` writes, for each scope that the agent has. */
  files(place: SettingsPlace): Partial<Record<SettingsScope, string>>;
  /**
   * - `groups`: `hooks.EVENT` is a list of `{matcher, hooks: [handler]}`.
   * - `list`: `hooks.EVENT` is a list of handlers, each with its own `matcher`.
   */
  layout: "groups" | "list";
  /** The keys that the file must have besides `hooks`. */
  header?: JsonObject;
  /** Set if the agent reads every JSON file in the folder of the file that `connect` writes. */
  readsFolder?: true;
  /** Set if the agent has no command hooks. The file is then a module that skillrig writes whole from these handlers. */
  plugin?: { write(hooks: Record<string, JsonObject[]>): string; read(text: string): JsonObject | undefined };
  /** How many seconds the agent waits for a hook that has no timeout. */
  wait: number;
  /** Writes a handler in the agent's format. */
  handler(hook: CommandHook): JsonObject;
  /** Reads a handler in the agent's format. Returns `undefined` if it is not a command hook. */
  readHandler(handler: JsonObject): CommandHook | undefined;
  /** What the user must still do before the agent runs the hooks. */
  nextSteps: readonly string[];
}

/** What works with an agent. `true` and `false` are shown as yes and no, and a text is shown as it is. */
export type Abilities = Record<
  "deny" | "ask" | "approve" | "rewrite" | "maskOutput" | "context" | "keepWorking" | "failClosed" | "tellUser",
  boolean | string
>;

/** One agent: its events, tools, answers and settings, and what it cannot do. */
export interface AgentDefinition {
  name: AgentName;
  title: string;
  /** The version of the real client that `npm run test:agents` runs. It is absent if no client is run. */
  testedVersion?: string;
  /** The events, by the agent's own names. */
  events: Readonly<Record<string, AgentEvent>>;
  /** Converts a payload to Claude Code's format, except for the tool's name and input. */
  read(payload: JsonObject): JsonObject;
  /** How the payload's tool is shown to hooks. Returns `undefined` if hooks know it as it is. */
  toolOf(name: string, payload: JsonObject): ToolMapping | undefined;
  answer(judged: Judged): AgentReply;
  /** The payload that the agent sends before it runs a shell command. */
  sample(call: { sessionId: string; cwd: string; command: string }): JsonObject;
  settings: AgentSettings;
  abilities: Abilities;
  /** The actions that raise no event, or whose event hides what a guard needs. */
  unseen: readonly string[];
}
