// The settings with which Claude Code calls the daemon over HTTP, so that a tool call starts no process.
import { createHash } from "node:crypto";
import { join } from "pathe";
import { isObject, type JsonObject } from "../../src/base/json.js";
import { EVENTS, eventsNamed } from "../../src/events/table.js";
import { locate } from "../../src/files/locations.js";
import { claudeMappingOf } from "../../src/protocols/claude-code/mapping.js";
import { nodeLocations } from "../runtime.js";
import { type Endpoint, endpointId, LOOPBACK, newEndpoint, readEndpoint, saveEndpoint } from "./endpoint.js";
import { daemonFolder, makeDaemonFolder } from "./folder.js";
import { makePrivate, type Privacy, privacyOf } from "./private-file.js";

type HookMap = Record<string, JsonObject[]>;

/**
 * Claude Code sends only these events over HTTP. They happen within a turn, so the command hook on the prompt has
 * already started the daemon and checked that it owns the port.
 */
const IN_A_TURN = [
  "PreToolUse",
  "PermissionRequest",
  "PermissionDenied",
  "PostToolUse",
  "PostToolUseFailure",
  "PostToolBatch",
  "SubagentStart",
  "SubagentStop",
  "MessageDisplay",
  "Stop",
];

const DAEMON_URL = /http:\/\/127\.0\.0\.1:\d+(?=\/skillrig\/[0-9a-f]{8}\/hooks\/claude-code)/g;

/** What the HTTP hooks are made for. */
export interface HttpHookOptions {
  /** The absolute path of the settings file that will hold them. */
  file: string;
  /** If false, nothing is saved, and the hooks have a placeholder for the secret. */
  write: boolean;
  /** The loaded hooks. If the daemon gives no answer, the agent refuses the events that have a required one. */
  listeners?: readonly { event: string; required?: boolean }[];
  /** Whether the config sets `hooks.fail_closed`. The flag of that name is already part of the given hooks. */
  failClosed?: boolean;
}

/** The hooks for a settings file. */
export interface HttpHooks {
  hooks: HookMap;
  /** Why the hooks are still commands. It is absent if they use HTTP. */
  refusal?: string;
  /** The ignore rule that `prepare` adds. */
  ignore?: Privacy["ignore"];
  /** Makes the settings file private, and creates it if it is missing. Call it just before the hooks are written. */
  prepare(): void;
}

/** Whether a hook's URL is that of a local daemon. */
export const isDaemonUrl = (url: string): boolean => url.search(DAEMON_URL) === 0;

/** Replaces the port, the secret and the endpoint's id in the text of a settings file. */
export function withEndpoint(text: string, endpoint: Endpoint): string {
  return text
    .replace(DAEMON_URL, `http://${LOOPBACK}:${endpoint.port}`)
    .replace(/(?<="Bearer )skillrig-local-\w+/g, endpoint.secret)
    .replace(/(?<= --http )\d+-[0-9a-f]{8}(?=\.[0-9a-f]{8})/g, endpointId(endpoint));
}

async function endpointFor(folder: string, { file, write }: HttpHookOptions): Promise<Endpoint> {
  const found = readEndpoint(folder) ?? (await newEndpoint([]));
  if (!write) return { ...found, secret: "skillrig-local-SECRET" };
  const endpoint = { ...found, files: [...new Set([...found.files, file])] };
  makeDaemonFolder(folder);
  saveEndpoint(folder, endpoint);
  return endpoint;
}

function mustBlock(name: string, { listeners = [], failClosed }: HttpHookOptions): boolean {
  const ids = eventsNamed(name);
  const { refuses, continues } = ids[0] ? claudeMappingOf({ id: ids[0], row: EVENTS[ids[0]], payload: {} }) : {};
  const isRequired = listeners.some(({ event, required }) => required && ids.some((id) => id === event));
  return Boolean(refuses && !continues && (failClosed || isRequired));
}

const handlersOf = ({ hooks }: JsonObject) => (Array.isArray(hooks) ? hooks.filter(isObject) : []);

/**
 * Turns the command hooks of a local Claude Code connection into HTTP hooks, for the events of a turn. The hooks are
 * returned unchanged if the file cannot keep a secret.
 */
export async function httpHooks(commands: HookMap, options: HttpHookOptions): Promise<HttpHooks> {
  const { file } = options;
  const refuse = (refusal: string) => ({ hooks: commands, refusal, prepare() {} });
  if (process.platform === "win32") return refuse("The daemon does not run on Windows.");
  const { stateDir, claudeHome = "" } = locate(nodeLocations({}));
  const privacy = privacyOf(file, file === join(claudeHome, "settings.json"));
  if (privacy.refusal)
    return refuse(`${file} ${privacy.refusal}, so it gets no port or secret, and each event starts a process.`);

  const endpoint = await endpointFor(daemonFolder(stateDir), options);
  // One session can have several connections with different flags, so each has a name.
  const lines = Object.values(commands).flatMap((entries) => entries.flatMap(handlersOf).map(({ command }) => command));
  const connection = createHash("sha256").update(String(lines[0])).digest("hex").slice(0, 8);
  const convert = (name: string, { command, ...handler }: JsonObject): JsonObject =>
    IN_A_TURN.includes(name)
      ? {
          ...handler,
          type: "http",
          url: `http://${LOOPBACK}:${endpoint.port}/skillrig/${connection}/hooks/claude-code`,
          headers: { Authorization: `Bearer ${endpoint.secret}` },
          ...(mustBlock(name, options) && { onFailure: "block" }),
        }
      : { ...handler, command: `${command} --http ${endpointId(endpoint)}.${connection}` };
  const hooks = Object.entries(commands).map(([name, entries]) => [
    name,
    entries.map((entry) => ({ ...entry, hooks: handlersOf(entry).map((handler) => convert(name, handler)) })),
  ]);
  return { hooks: Object.fromEntries(hooks), ignore: privacy.ignore, prepare: () => makePrivate(file, privacy) };
}
