// Plans `skillrig adopt`: where each hook will run, and the edits that put it there.

import { basename, dirname, join } from "pathe";
import { AGENTS } from "../../src/agents/agents.js";
import { formatDiagnostic } from "../../src/base/diagnostic.js";
import { SkillrigError } from "../../src/base/errors.js";
import type { AgentName } from "../../src/base/wire.js";
import { loadConfig } from "../../src/config/load.js";
import type { Locations } from "../../src/files/locations.js";
import { decodeText } from "../../src/files/text.js";
import { ADOPTED_SCOPES, type AdoptedScope, adoptedPath } from "../../src/runtime/hook-sources/adopted-file.js";
import { type ConnectFlags, planConnection } from "../cli/gateway/plan-connection.js";
import { type FoundHandler, removeHandlers } from "../gateway/agent-settings.js";
import { withEntries } from "./adopted-files.js";
import { Connections } from "./choose-connection.js";
import { isIgnored, type PlannedHook, planHooks } from "./plan-hooks.js";
import { withReminder } from "./reminder.js";
import {
  bytesOf,
  disk,
  hooksSwitchedOff,
  readSettingsFiles,
  type SettingsFile,
  settingsPaths,
} from "./settings-files.js";
import { changesOf, editStep, type Step } from "./steps.js";
import { userConfigPath, withTrust } from "./trust.js";

/** The flags of `adopt`. */
export interface AdoptFlags {
  workspace?: string;
  /** The scopes whose hooks are adopted. By default, all are. */
  scope?: AdoptedScope[];
  command?: string;
  write?: boolean;
  undo?: boolean;
}

/** What `adopt --write` will do. */
export interface AdoptPlan {
  hooks: PlannedHook[];
  /** The steps that change a file, in an order that leaves no hook without something that runs it. */
  steps: Step[];
  /** The files that the hooks depend on, including those that need no change. */
  uses: string[];
  notes: string[];
}

const IGNORE_LINE = "*.local.json";

/** An invalid config would keep every adopted hook from running. */
function validConfig(locations: Locations, trustWorkspace: boolean) {
  const config = loadConfig(disk, locations, { trustWorkspace });
  const errors = config.diagnostics.filter(({ severity }) => severity === "error");
  if (errors.length === 0) return config;
  throw new SkillrigError("INVALID_CONFIG", errors.map(formatDiagnostic).join("\n"), undefined, errors);
}

/** The code page of a file that is not Unicode can only be guessed, and a wrong guess would change a command. */
function assertUnicode({ path }: SettingsFile): void {
  if (decodeText(bytesOf(path) ?? new Uint8Array()).encoding === "windows-1252")
    throw new SkillrigError("INVALID_CONFIG", `${path} is not UTF-8.`, "Save it as UTF-8 first.");
}

const entriesOf = (hooks: readonly PlannedHook[], scope: AdoptedScope) =>
  hooks.flatMap(({ adopted }) => (adopted?.scope === scope ? adopted.entry : []));

function storeSteps(agent: AgentName, hooks: readonly PlannedHook[], locations: Locations): Step[] {
  const purposes = {
    user: "holds your hooks for every project",
    project: "holds the project's hooks; commit it",
    local: "holds your own hooks for this project",
  };
  return ADOPTED_SCOPES.flatMap((scope) => {
    const [entries, path] = [entriesOf(hooks, scope), adoptedPath(locations, agent, scope)];
    if (entries.length === 0) return [];
    // A personal command may hold a secret, so its file is as private as the agent's can be.
    const store = editStep(path, purposes[scope], (text) => withEntries(text, path, entries));
    if (scope === "project") return [store];
    const ignore = editStep(join(dirname(path), ".gitignore"), "keeps your own hooks out of git", (text) =>
      text.split("\n").includes(IGNORE_LINE) ? text : `${IGNORE_LINE}\n${text}`,
    );
    return [...(scope === "local" ? [ignore] : []), { ...store, mode: 0o600 }];
  });
}

async function connectSteps(agent: AgentName, flags: ConnectFlags) {
  const { path, notes, ignore, edit } = await planConnection(agent, flags);
  const connect: Step = {
    ...editStep(path, `connects ${AGENTS[agent].title} to skillrig`, edit),
    ignore: ignore?.path,
    // The real connection has the daemon's secret, and timeouts that depend on the hooks which were just stored.
    async prepare() {
      const real = await planConnection(agent, { ...flags, write: true });
      real.prepare();
      return editStep(path, "", real.edit);
    },
  };
  return { connect, notes };
}

function removalSteps(agent: AgentName, hooks: readonly PlannedHook[], files: readonly SettingsFile[]): Step[] {
  const keyOf = ({ event, matcher, handler }: FoundHandler) => JSON.stringify([event, matcher, handler]);
  return files.flatMap(({ path }) => {
    const moved = hooks.flatMap(({ file, adopted }) => (file === path && adopted?.from ? keyOf(adopted.from) : []));
    const remove = (text: string) => removeHandlers(agent, text, path, (found) => moved.includes(keyOf(found)));
    return moved.length > 0 ? editStep(path, "loses the hooks that were moved", remove) : [];
  });
}

function reminderSteps(agent: AgentName, hooks: readonly PlannedHook[], files: readonly SettingsFile[]): Step[] {
  const entries = entriesOf(hooks, "project");
  const path = files.find(({ scope }) => scope === "project")?.path;
  if (entries.length === 0 || !path) return [];
  const hasRequired = entries.some(({ handler }) => handler.onFailure === "block");
  const purpose = `${hasRequired ? "stops" : "tells"} a teammate whose agent is not connected; commit it`;
  return [editStep(path, purpose, (text) => withReminder(agent, text, path, hasRequired))];
}

/** Copilot CLI runs the hooks in Claude Code's project settings, but it does not read the user's. */
function leavesCopilotOut(agent: AgentName, connected: AdoptedScope, locations: Locations): boolean {
  if (agent !== "claude-code" || connected !== "user") return false;
  const paths = settingsPaths("copilot", locations).map(({ path }) => path);
  const isInUse = paths.length > 2 || (paths[0] && disk.stat(dirname(dirname(paths[0]))));
  return Boolean(isInUse) && !paths.some((path) => basename(path) === "skillrig.json" && disk.stat(path));
}

function notesFor(
  agent: AgentName,
  hooks: readonly PlannedHook[],
  connected: AdoptedScope,
  locations: Locations,
): string[] {
  const shared = adoptedPath(locations, agent, "project");
  const isMoved = hooks.some(({ adopted }) => adopted?.from);
  return [
    entriesOf(hooks, "project").length > 0 &&
      isIgnored(shared, locations.workspace) &&
      `git ignores ${shared}. Add it with \`git add --force\`, or your teammates will not get these hooks.`,
    agent === "claude-code" && "The hooks of installed plugins and of managed settings stay with Claude Code.",
    hooks.some(({ adopted }) => adopted && adopted.scope !== "user") &&
      leavesCopilotOut(agent, connected, locations) &&
      "Copilot CLI ran this project's hooks too. To keep them there, run `skillrig connect copilot --write`.",
    agent === "codex" &&
      isMoved &&
      "The moved hooks do not run until you have reviewed skillrig's hooks in Codex. Codex may also ask about the hooks that stay, because it knows each by its position.",
    AGENTS[agent].settings.plugin && `${AGENTS[agent].title} has no command hooks, and its plugins stay with it.`,
  ].filter((note) => typeof note === "string");
}

/** Plans the adoption of an agent's hooks. It changes nothing, and throws if a file that it needs is not valid. */
export async function planAdoption(agent: AgentName, locations: Locations, flags: AdoptFlags): Promise<AdoptPlan> {
  const { workspace } = locations;
  const files = readSettingsFiles(agent, locations);
  files.forEach(assertUnicode);
  const switchedOff = hooksSwitchedOff(files);
  if (switchedOff) {
    const message = `${switchedOff}, so the agent would not call skillrig either.`;
    throw new SkillrigError("BAD_INPUT", message, "Remove that setting first.");
  }
  const { settings } = validConfig(locations, true);
  const connections = new Connections(agent, files);
  const { current } = connections;
  const hooks = planHooks(files, {
    agent,
    fs: disk,
    locations,
    settings,
    confinedBy:
      (settings.sandbox.always.includes("config") && "sandbox.always") ||
      (current?.flags?.executor === "sandbox" ? "the connection's --executor sandbox" : undefined),
    whyFileStays({ scope }) {
      if (flags.scope && !flags.scope.includes(scope)) return `--scope does not name ${scope}`;
      return scope === "user" ? connections.whyNotUser : undefined;
    },
  });

  const { scope, path, handlers } = connections.choose(entriesOf(hooks, "user").length > 0);
  const kept = handlers.flatMap(({ isOurs, event }) => (isOurs ? event : []));
  const { connect, notes } = await connectSteps(agent, {
    workspace,
    scope,
    command: flags.command ?? current?.command ?? "skillrig",
    config: current?.flags?.config,
    executor: current?.flags?.executor,
    failClosed: current?.flags?.failClosed,
    // A connection in the user's settings also serves the hooks of other projects.
    event: [...kept, ...hooks.flatMap(({ adopted }) => adopted?.entry.event ?? [])],
  });
  const replaced = scope === "user" ? connections.usable("local")?.file.path : undefined;
  const disconnect = (local: string) =>
    editStep(local, "loses its connection, because your user settings have one", (text) =>
      removeHandlers(agent, text, local, ({ isOurs }) => isOurs),
    );

  const needsTrust = hooks.some(({ adopted }) => adopted && adopted.scope !== "user");
  const config = userConfigPath(locations);
  const trust = needsTrust && !validConfig(locations, false).workspaceTrusted;
  const trustNote = `Trusting ${workspace} lets skillrig run all of its hooks with your rights: those above, those of its skills and config files, and any that a later commit adds.`;
  const steps = [
    ...storeSteps(agent, hooks, locations),
    ...(trust ? [editStep(config, "trusts this workspace", (text) => withTrust(text, workspace, true))] : []),
    connect,
    ...(replaced ? [disconnect(replaced)] : []),
    ...reminderSteps(agent, hooks, files),
    ...removalSteps(agent, hooks, files),
  ];
  const changing = changesOf(steps);
  return {
    hooks,
    // A change to the hooks can change the connection's timeouts, which the dry run does not know.
    steps: steps.filter((step) => changing.includes(step) || (step === connect && changing.length > 0)),
    uses: [path, ...(needsTrust ? [config] : []), ...steps.map((step) => step.path)],
    notes: [...(trust ? [trustNote] : []), ...notesFor(agent, hooks, scope, locations), ...notes],
  };
}
