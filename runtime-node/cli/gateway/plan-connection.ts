// Decides what `connect` writes for an agent, and where.

import { existsSync, readFileSync } from "node:fs";
import { delimiter } from "node:path";
import { dirname, join, resolve } from "pathe";
import { AGENTS } from "../../../src/agents/agents.js";
import type { SettingsPlace, SettingsScope } from "../../../src/agents/definition.js";
import { SkillrigError } from "../../../src/base/errors.js";
import type { JsonObject } from "../../../src/base/json.js";
import { type AgentName, TOKEN_VARIABLES } from "../../../src/base/wire.js";
import { decodeText } from "../../../src/files/text.js";
import { type HttpHooks, httpHooks } from "../../daemon/http-hooks.js";
import { hooksFor, unraisedEvents } from "../../gateway/agent-hooks.js";
import { type FoundHandler, handlersIn, mergeHooks } from "../../gateway/agent-settings.js";
import { isPrivateHost } from "../../gateway/private-host.js";
import { nodeLocations } from "../../runtime.js";
import type { LoadFlags } from "../load-flags.js";
import { listenersOf } from "./listeners.js";

/** The flags of `connect`. */
export interface ConnectFlags extends LoadFlags {
  url?: string;
  write?: boolean;
  scope: SettingsScope;
  file?: string;
  event?: string[];
  failClosed?: boolean;
  command: string;
  transport?: "http" | "command";
}

/** What connects an agent. If it was planned with `write`, the hooks may hold the daemon's secret. */
export interface ConnectionPlan extends Pick<HttpHooks, "hooks" | "ignore" | "prepare"> {
  path: string;
  /** Returns the new text of the settings file. */
  edit(text: string): string;
  /** What the user should know, and what they must still do. */
  notes: string[];
}

/** The folders and variables of this process that decide where agents keep their settings. */
export function settingsPlace({ workspace }: Pick<LoadFlags, "workspace">): SettingsPlace {
  const locations = nodeLocations({ workspace });
  return { workspace: locations.workspace, home: locations.home, env: process.env };
}

/** The settings file that the flags choose. */
export function settingsFile(agent: AgentName, flags: Pick<ConnectFlags, "file" | "scope" | "workspace">): string {
  const { title, settings } = AGENTS[agent];
  const path = flags.file ? resolve(flags.file) : settings.files(settingsPlace(flags))[flags.scope];
  if (path) return path;
  throw new SkillrigError("BAD_INPUT", `${title} has no ${flags.scope} settings file.`, "Use --scope project or user.");
}

/** The handlers in one of Claude Code's files. A file that cannot be read has none that run. */
function claudeHandlers(path: string): FoundHandler[] {
  try {
    return handlersIn("claude-code", decodeText(readFileSync(path)).text, path);
  } catch {
    return [];
  }
}

/**
 * Copilot CLI also reads Claude Code's project settings. It ignores a whole file that has an http:// hook, and it would
 * call an https:// hook in addition to its own connection.
 */
function wouldDisturbCopilot(path: string, flags: ConnectFlags): boolean {
  const place = settingsPlace(flags);
  if (dirname(path) !== join(place.workspace, ".claude") || place.workspace === place.home) return false;
  const { project = "", user = "" } = AGENTS.copilot.settings.files(place);
  if (existsSync(dirname(project)) || existsSync(dirname(dirname(user)))) return true;
  // A teammate may use Copilot with the other hooks of a shared file.
  return /^http:/.test(flags.url ?? "") && claudeHandlers(path).some(({ isOurs }) => !isOurs);
}

/** Whether the agent can send events over HTTP itself, and a note if the choice needs an explanation. */
async function chooseTransport(agent: AgentName, path: string, flags: ConnectFlags) {
  const { url, transport } = flags;
  if (transport === "http" && agent !== "claude-code")
    throw new SkillrigError("BAD_INPUT", "Only Claude Code is connected with HTTP hooks.", "Leave out --transport.");
  if (agent !== "claude-code" || transport) return { overHttp: transport === "http", notes: [] };
  if (!url && flags.scope === "project" && !flags.file)
    return { overHttp: false, notes: ["With --scope local, a tool call would not start a process."] };
  if (wouldDisturbCopilot(path, flags)) {
    const why = "Copilot CLI also reads this file, and HTTP hooks would disturb it";
    return {
      overHttp: false,
      notes: [`${why}, so every event goes through \`skillrig hook\`. --transport http overrides this.`],
    };
  }
  if (!url) return { overHttp: true, notes: [] };
  const { hostname } = new URL(url);
  const isPrivate = await isPrivateHost(hostname);
  const refusal = "Claude Code refuses HTTP hooks to a private address";
  const note = isPrivate
    ? `${refusal} such as that of ${hostname}, so every event goes through \`skillrig hook\`.`
    : `The address of ${hostname} was not found. ${refusal}. If it is one, run again with --transport command.`;
  return { overHttp: !isPrivate, notes: isPrivate === false ? [] : [note] };
}

function adviceFor(agent: AgentName, flags: ConnectFlags): string[] {
  const { url, command } = flags;
  const isOnPath = (process.env.PATH ?? "").split(delimiter).some((folder) => existsSync(join(folder, command)));
  const { project = "", local = "" } = AGENTS["claude-code"].settings.files(settingsPlace(flags));
  const hasHttpHooks = (path: string) => claudeHandlers(path).some(({ isOurs, hook }) => isOurs && !hook);
  return [
    url && `Set ${TOKEN_VARIABLES.caller} in the agent's environment, if the gateway has a token.`,
    command === "skillrig" && !isOnPath && "skillrig is not on the PATH. Install it globally, or pass --command.",
    agent === "copilot" &&
      [project, local].some(hasHttpHooks) &&
      "Run `skillrig connect claude-code` again. Copilot CLI also reads Claude Code's settings, and their HTTP hooks disturb it.",
    ...AGENTS[agent].settings.nextSteps,
  ].filter((note) => typeof note === "string" && note !== "") as string[];
}

/** The arguments that tell a local `skillrig hook` what to load. */
function hookArguments({ url, dir = [], config, executor }: ConnectFlags): string[] {
  if (url !== undefined && !(/^https?:\/\//.test(url) && URL.canParse(url))) {
    const hint = "Write it in full, as in https://hooks.example.com.";
    throw new SkillrigError("BAD_INPUT", `${JSON.stringify(url)} is not a URL.`, hint);
  }
  const args = [
    ...dir.flatMap((each) => ["--dir", resolve(each)]),
    ...(config ? ["--config", resolve(config)] : []),
    ...(executor ? ["--executor", executor] : []),
  ];
  if (!url || args.length === 0) return args;
  const hint = "Leave out --dir, --config and --executor.";
  throw new SkillrigError("BAD_INPUT", "With --url, the gateway loads the skills.", hint);
}

/** Plans an agent's connection. The settings file is not changed until the caller runs `prepare` and applies `edit`. */
export async function planConnection(agent: AgentName, flags: ConnectFlags): Promise<ConnectionPlan> {
  const args = hookArguments(flags);
  const path = settingsFile(agent, flags);
  const [transport, loaded] = await Promise.all([chooseTransport(agent, path, flags), listenersOf(agent, flags)]);
  const { listeners, failClosed } = loaded;
  const { overHttp } = transport;
  const commands: Record<string, JsonObject[]> = hooksFor({
    ...flags,
    agent,
    events: flags.event ?? [],
    args,
    overHttp,
    listeners,
  });
  const { hooks, refusal, ignore, prepare }: HttpHooks =
    overHttp && !flags.url
      ? await httpHooks(commands, { file: path, write: Boolean(flags.write), listeners, failClosed })
      : { hooks: commands, prepare() {} };
  const notes = [...transport.notes, ...(refusal ? [refusal] : []), ...loaded.notes, ...adviceFor(agent, flags)];
  const unraised = unraisedEvents(agent, listeners).join(", ");
  if (unraised)
    notes.unshift(`The hooks for ${unraised} will not run, because ${AGENTS[agent].title} has no such event.`);
  return { path, hooks, notes, ignore, prepare, edit: (text) => mergeHooks(agent, text, path, hooks) };
}
