// Runs `skillrig connect --remove`.

import type { SettingsScope } from "../../../src/agents/definition.js";
import type { AgentName } from "../../../src/base/wire.js";
import { ADOPTED_SCOPES, adoptedPath } from "../../../src/runtime/hook-sources/adopted-file.js";
import { connectionIn } from "../../adopt/connections.js";
import { disk, locationsOf, readSettingsFile, settingsPaths } from "../../adopt/settings-files.js";
import { applySteps, changesOf, editStep, type Step } from "../../adopt/steps.js";
import { removeHandlers, withoutEmptyHooks } from "../../gateway/agent-settings.js";
import { print } from "../output.js";
import { safe, shortPath } from "../style.js";
import { settingsFile } from "./plan-connection.js";

interface DisconnectFlags {
  scope?: SettingsScope;
  file?: string;
  workspace?: string;
}

function removalStep(agent: AgentName, path: string): Step {
  const { change } = editStep(path, "", (text) => {
    const edited = removeHandlers(agent, text, path, ({ isOurs }) => isOurs);
    return edited === text ? text : withoutEmptyHooks(agent, edited, path);
  });
  // A plugin is skillrig's as a whole, so its file is removed.
  const changeOrRemove: Step["change"] = (content) => {
    const changed = change(content);
    return changed !== content && changed?.length === 0 ? undefined : changed;
  };
  return { path, purpose: "", change: changeOrRemove };
}

/** Removes an agent's connection from the file that the flags choose, or by default from the workspace's files. */
export async function disconnect(agent: AgentName, { scope, file, workspace }: DisconnectFlags): Promise<void> {
  const locations = locationsOf(workspace);
  const all = settingsPaths(agent, locations);
  const chosen =
    scope || file
      ? [settingsFile(agent, { scope: scope ?? "project", file, workspace })]
      : all.flatMap((each) => (each.scope === "user" ? [] : each.path));
  const steps = changesOf(chosen.map((path) => removalStep(agent, path)));
  const left = all
    .filter(({ path }) => !chosen.includes(path))
    .flatMap((each) => {
      try {
        return connectionIn(readSettingsFile(agent, each.scope, each.path)) ?? [];
      } catch {
        // A file that was not chosen must not keep the others from being changed.
        return [];
      }
    });
  await applySteps(steps);

  const removed = steps.map(({ path }) => path);
  const notes = left.map(
    ({ file }) => `${file.path} is still connected. To remove that too, add --scope ${file.scope}.`,
  );
  const hasAdopted = ADOPTED_SCOPES.some((each) => disk.stat(adoptedPath(locations, agent, each)));
  if (hasAdopted && !left.some(({ readsRoots }) => readsRoots))
    notes.push(`The adopted hooks no longer run. To give them back, run \`skillrig adopt ${agent} --undo --write\`.`);
  print({ changed: removed.length > 0, removed, notes }, () => [
    ...(removed.length > 0 ? [] : [`There is no connection in ${chosen.map(shortPath).join(" or ")}.`]),
    ...removed.map((path) => `Removed skillrig's hooks from ${shortPath(path)}.`),
    ...notes.map(safe),
  ]);
}
