// Finds and reads the settings files of an agent.

import { dirname, join } from "pathe";
import { AGENTS } from "../../src/agents/agents.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import type { JsonObject } from "../../src/base/json.js";
import type { AgentName } from "../../src/base/wire.js";
import { parseJson } from "../../src/files/json.js";
import { type Locations, locate } from "../../src/files/locations.js";
import { isFolder } from "../../src/files/paths.js";
import { decodeText } from "../../src/files/text.js";
import { ADOPTED_SCOPES, type AdoptedScope } from "../../src/runtime/hook-sources/adopted-file.js";
import { settingsPlace } from "../cli/gateway/plan-connection.js";
import { createDiskFileSystem } from "../disk.js";
import { type FoundHandler, handlersIn } from "../gateway/agent-settings.js";
import { nodeLocations } from "../runtime.js";

/** This machine's disk. */
export const disk = createDiskFileSystem();

/** One of an agent's settings files. A file that does not exist has no handlers. */
export interface SettingsFile {
  agent: AgentName;
  scope: AdoptedScope;
  path: string;
  value: JsonObject;
  handlers: FoundHandler[];
}

/** The folders of this user and of a workspace, which must exist. */
export function locationsOf(workspace: string | undefined): Locations {
  const locations = locate(nodeLocations({ workspace }));
  if (isFolder(disk, locations.workspace)) return locations;
  throw new SkillrigError("BAD_INPUT", `There is no folder ${locations.workspace}.`, "Check the path.");
}

/** The bytes of a file, or `undefined` if there is none. Throws if it cannot be read. */
export function bytesOf(path: string): Uint8Array | undefined {
  try {
    return disk.linkStat(path) && disk.readFile(path);
  } catch (error) {
    throw new SkillrigError("INVALID_CONFIG", `${path} cannot be read (${messageOf(error)}).`, "Fix the file first.");
  }
}

/** The text of a file's bytes. A missing file is empty. */
export const textOf = (bytes: Uint8Array | undefined): string => (bytes ? decodeText(bytes).text : "");

/** Reads one settings file. Throws if it is not valid. */
export function readSettingsFile(agent: AgentName, scope: AdoptedScope, path: string): SettingsFile {
  const text = textOf(bytesOf(path));
  const handlers = handlersIn(agent, text, path);
  return { agent, scope, path, handlers, value: parseJson(text, path).value?.value ?? {} };
}

/** The paths of an agent's settings files. Within a scope, the file that `connect` writes comes first. */
export function settingsPaths(agent: AgentName, { workspace }: Locations): { scope: AdoptedScope; path: string }[] {
  const { files, readsFolder } = AGENTS[agent].settings;
  const paths = files(settingsPlace({ workspace }));
  const siblings = (folder: string) =>
    readsFolder && isFolder(disk, folder)
      ? disk.readFolder(folder).flatMap(({ name }) => (name.endsWith(".json") ? join(folder, name) : []))
      : [];
  // In the home folder, or through a link, two scopes can have the same file.
  const seen = new Set<string>();
  const isNew = (path: string) => seen.size < seen.add(disk.stat(path) ? disk.realPath(path) : path).size;
  return ADOPTED_SCOPES.flatMap((scope) => {
    const first = paths[scope];
    return (first ? [first, ...siblings(dirname(first)).sort()] : []).filter(isNew).map((path) => ({ scope, path }));
  });
}

/** Reads all the settings files of an agent. Throws if one is not valid. */
export const readSettingsFiles = (agent: AgentName, locations: Locations): SettingsFile[] =>
  settingsPaths(agent, locations).map(({ scope, path }) => readSettingsFile(agent, scope, path));

/** The file and the setting that turn off all of an agent's hooks, if there is one. The most personal file decides. */
export function hooksSwitchedOff(files: readonly SettingsFile[]): string | undefined {
  for (const { path, value } of files.toReversed()) {
    const { disableAllHooks, hooks, hooksConfig } = value as Record<string, { enabled?: unknown } | boolean>;
    if (typeof disableAllHooks === "boolean") return disableAllHooks ? `${path} sets disableAllHooks` : undefined;
    if ([hooks, hooksConfig].some((each) => typeof each === "object" && each?.enabled === false))
      return `${path} sets "enabled": false for hooks`;
  }
  return undefined;
}
