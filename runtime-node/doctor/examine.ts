// Examines every agent's connections in a workspace.

import { AGENTS } from "../../src/agents/agents.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { AGENT_NAMES, type AgentName } from "../../src/base/wire.js";
import { loadConfig } from "../../src/config/load.js";
import type { Locations } from "../../src/files/locations.js";
import { settingsEnv } from "../../src/runtime/hook-sources/claude-settings.js";
import { connectionIn, type FoundConnection } from "../adopt/connections.js";
import { planAdoptedHooks } from "../adopt/plan-hooks.js";
import { disk, hooksSwitchedOff, readSettingsFile, type SettingsFile, settingsPaths } from "../adopt/settings-files.js";
import { hookOptions } from "../cli/gateway/hook-answer.js";
import { withRuntime } from "../cli/open-runtime.js";
import type { Finding } from "./finding.js";
import { lapsedGuards, reconnectCommand, repeatedHooks, sleepingGuards, waitingGuards } from "./guards.js";
import { probe } from "./probe.js";

/** What `doctor` found. A note is something to know that may be intended. */
export interface Examination {
  connections: { agent: AgentName; path: string; transport: "http" | "command"; ok: boolean }[];
  problems: Finding[];
  notes: Finding[];
}

function unreadable(agent: AgentName, error: unknown): Finding {
  const message = messageOf(error).replace(" was not changed.", " cannot be read.");
  return { kind: "asleep", agent, message, fix: (error instanceof SkillrigError && error.hint) || "Fix the file." };
}

/** The environment in which an agent starts its hooks. */
function envOf(files: readonly SettingsFile[], workspace: string) {
  const ofClaude = files.filter(({ agent }) => agent === "claude-code");
  const { inheritedEnv } = settingsEnv(ofClaude.map(({ path, value }) => ({ path, value, lineOf: () => undefined })));
  return { ...process.env, ...inheritedEnv, CLAUDE_PROJECT_DIR: workspace };
}

/** Two connections to the same hooks. Claude Code runs handlers that are identical only once. */
function doubleConnections(connections: readonly FoundConnection[]): Finding[] {
  const sourceOf = ({ flags }: FoundConnection) => JSON.stringify([flags?.url, flags?.dir]);
  const callOf = ({ handlers }: FoundConnection) =>
    handlers.filter((each) => each.commonEvent === "PreToolUse").map(({ handler }) => handler.url ?? handler.command);
  return connections.flatMap((second, at): Finding[] => {
    const { agent, scope, path } = second.file;
    const first = connections.slice(0, at).find((each) => sourceOf(each) === sourceOf(second));
    if (!first || (agent === "claude-code" && String(callOf(first)) === String(callOf(second)))) return [];
    const message = `Every hook runs twice in ${AGENTS[agent].title}, because ${first.file.path} and ${path} both connect it.`;
    return [{ kind: "twice", agent, message, fix: `Run \`skillrig connect ${agent} --remove --scope ${scope}\`.` }];
  });
}

/** Adopted hooks that no connection runs, or that have outgrown the sandbox. */
function adoptionProblems(agent: AgentName, connections: readonly FoundConnection[], locations: Locations): Finding[] {
  const { settings } = loadConfig(disk, locations, {});
  const hooks = planAdoptedHooks({ agent, fs: disk, locations, settings });
  const fix = `Run \`skillrig adopt ${agent} --write\`.`;
  const reaches = (scope: string | undefined) =>
    connections.some(({ readsRoots, file }) => readsRoots && (scope !== "user" || file.scope === "user"));
  const messages = hooks.flatMap(({ file, adopted, reason, leavesSandbox }) => {
    if (!reaches(adopted?.scope)) return `${AGENTS[agent].title} is not connected to the hooks in ${file}.`;
    return leavesSandbox ? `The hook "${adopted?.entry.name}" may not work in the sandbox: ${reason}.` : [];
  });
  return messages.map((message) => ({ kind: "asleep", agent, message, fix }));
}

async function examineConnection(
  connection: FoundConnection,
  files: readonly SettingsFile[],
  workspace: string,
  found: Examination,
): Promise<void> {
  const { agent, scope, path } = connection.file;
  const env = envOf(files, workspace);
  const reread = () => connectionIn(readSettingsFile(agent, scope, path));
  const { failure, messages } = await probe(connection, { workspace, env }, reread);
  const transport = connection.handlers.some(({ hook }) => !hook) ? "http" : "command";
  found.connections.push({ agent, path, transport, ok: failure === undefined });
  if (failure) {
    const message = `The test event of ${AGENTS[agent].title} was not checked: ${failure}`;
    const where = connection.flags?.url ? "the gateway runs and accepts SKILLRIG_TOKEN" : "skillrig is on the PATH";
    const fix = `Check that ${where}. To write the connection again, run \`${reconnectCommand(connection)}\`.`;
    found.problems.push({ kind: "connection", agent, message, fix });
  }

  const { flags } = connection;
  if (flags && !flags.url) {
    const options = { ...hookOptions({ flags, cwd: workspace, env }), tolerateBadConfig: true };
    await withRuntime(
      {},
      async (rig) => {
        const lapsed = await lapsedGuards(rig);
        found.problems.push(
          ...sleepingGuards(rig, connection),
          ...repeatedHooks(rig, agent, files),
          ...lapsed.problems,
        );
        found.notes.push(...waitingGuards(rig), ...lapsed.notes);
      },
      options,
    );
  }
  // A gateway's lapses, and those of a daemon that kept an older file, show only in the answer.
  const isNew = (told: string) =>
    !found.problems.some(({ message, hook }) => told.includes(message) || told.startsWith(`Hook "${hook}"`));
  for (const message of messages.filter(isNew)) found.problems.push({ kind: "lapsed", message, fix: "" });
}

async function examineAgent(agent: AgentName, locations: Locations, found: Examination): Promise<void> {
  const files = settingsPaths(agent, locations).flatMap(({ scope, path }) => {
    try {
      return [readSettingsFile(agent, scope, path)];
    } catch (error) {
      found.problems.push(unreadable(agent, error));
      return [];
    }
  });
  const connections = files.flatMap((file) => connectionIn(file) ?? []);
  const switchedOff = connections.length > 0 && hooksSwitchedOff(files);
  if (switchedOff) {
    const message = `${AGENTS[agent].title} sends no event, because ${switchedOff}.`;
    found.problems.push({ kind: "connection", agent, message, fix: "Remove that setting." });
  }
  found.problems.push(...doubleConnections(connections));
  for (const connection of connections) await examineConnection(connection, files, locations.workspace, found);
  const [fix] = AGENTS[agent].settings.nextSteps;
  if (fix && connections.length > 0) {
    const message = `skillrig cannot see whether ${AGENTS[agent].title} has accepted its hooks.`;
    found.notes.push({ kind: "connection", agent, message, fix });
  }
  try {
    found.problems.push(...adoptionProblems(agent, connections, locations));
  } catch (error) {
    found.problems.push(unreadable(agent, error));
  }
}

const withoutRepeats = (findings: readonly Finding[]) => [
  ...new Map(findings.map((each) => [each.message, each])).values(),
];

/** Tests each connection with an event, and looks for guards that do not work. */
export async function examine(locations: Locations): Promise<Examination> {
  const found: Examination = { connections: [], problems: [], notes: [] };
  for (const agent of AGENT_NAMES) await examineAgent(agent, locations, found);
  if (found.connections.length === 0) {
    const fix = `Run \`skillrig adopt AGENT\` or \`skillrig connect AGENT\`, where AGENT is one of ${AGENT_NAMES.join(", ")}.`;
    found.problems.push({ kind: "connection", message: "No agent is connected in this workspace.", fix });
  }
  return { ...found, problems: withoutRepeats(found.problems), notes: withoutRepeats(found.notes) };
}
