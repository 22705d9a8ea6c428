// Plans `skillrig adopt --undo`. A file that only skillrig has changed gets its old bytes back. In any other file, only
// skillrig's changes are reversed.

import { AGENTS } from "../../src/agents/agents.js";
import type { AgentName } from "../../src/base/wire.js";
import type { Locations } from "../../src/files/locations.js";
import { isInside } from "../../src/files/paths.js";
import {
  ADOPTED_SCOPES,
  type AdoptedHook,
  type AdoptedScope,
  adoptedPath,
} from "../../src/runtime/hook-sources/adopted-file.js";
import { addHandler, handlersIn, removeHandlers, withoutEmptyHooks } from "../gateway/agent-settings.js";
import { entriesIn, withoutEntries } from "./adopted-files.js";
import { connectionIn } from "./connections.js";
import { fromAdopted, identityOf, toAdopted } from "./convert.js";
import { isReminder } from "./reminder.js";
import { bytesOf, readSettingsFiles, type SettingsFile, textOf } from "./settings-files.js";
import { changesOf, editStep, restoreStep, type Step } from "./steps.js";
import { userConfigPath, withTrust } from "./trust.js";
import { adoptionId, type UndoRecord } from "./undo-record.js";

interface Undoing {
  agent: AgentName;
  id: string;
  record: UndoRecord;
}

/** One adopted file: the hooks that go back to the agent, and whether the file is as skillrig wrote it. */
interface Returning {
  scope: AdoptedScope;
  path: string;
  entries: AdoptedHook[];
  /** Whether some of its hooks stay, because they came with the repository. */
  keepsSome: boolean;
  isUnedited: boolean;
}

const GETS_OLD_CONTENT = "gets its earlier content back";

function returning(scope: AdoptedScope, path: string, { id, record }: Undoing): Returning {
  const all = entriesIn(textOf(bytesOf(path)), path);
  const before = record.before(path);
  // Without a record, someone else adopted the hooks, and they are all moved back. A teammate who only trusted and
  // connected has a record of that, and undoes only that.
  const isMine = before !== undefined || record.filesOf(id).length === 0;
  const earlier = entriesIn(textOf(before?.content), path).map(identityOf);
  const entries = isMine ? all.filter((entry) => !earlier.includes(identityOf(entry))) : [];
  const isUnedited = before ? record.isUnedited(path) : entries.length === 0;
  return { scope, path, entries, keepsSome: entries.length < all.length, isUnedited };
}

const handlersBefore = ({ path }: SettingsFile, { agent, record }: Undoing) =>
  handlersIn(agent, textOf(record.before(path)?.content), path);

/** The settings file that a hook came from, or else the first of its scope. */
function sourceOf(entry: AdoptedHook, scope: AdoptedScope, files: readonly SettingsFile[], undoing: Undoing) {
  const reach = files.filter((file) => (file.scope === "user") === (scope === "user"));
  const had = (file: SettingsFile) =>
    handlersBefore(file, undoing).some(
      (found) => identityOf(toAdopted(undoing.agent, scope, found)) === identityOf(entry),
    );
  const ofScope = reach.filter((file) => file.scope === scope);
  return ofScope.find(had) ?? reach.find(had) ?? ofScope[0] ?? reach[0];
}

/** Puts hooks back into a file, unless the user has already done so. */
function returnStep({ path, scope }: SettingsFile, entries: readonly AdoptedHook[], { agent }: Undoing): Step {
  return editStep(path, "gets its hooks back", (text) => {
    const present = handlersIn(agent, text, path).map((found) => identityOf(toAdopted(agent, scope, found)));
    const missing = entries.filter((entry) => !present.includes(identityOf(entry)));
    return missing.reduce((edited, entry) => addHandler(agent, edited, path, fromAdopted(agent, entry)), text);
  });
}

/** Removes the reminder, and gives a file the connection that it had. */
function cleanStep(file: SettingsFile, keepsReminder: boolean, undoing: Undoing): Step {
  const { agent, record } = undoing;
  const { path } = file;
  const earlier = handlersBefore(file, undoing).filter(({ isOurs }) => isOurs);
  const connection = connectionIn(file);
  // A connection to something else was made later, by the user.
  const isAdded = record.before(path) !== undefined && earlier.length === 0 && connection?.readsRoots === true;
  return editStep(path, "loses what skillrig added, and keeps your later edits", (text) => {
    const cleaned = removeHandlers(agent, text, path, (found) =>
      found.isOurs ? isAdded : isReminder(found) && !keepsReminder,
    );
    const restored = (connection ? [] : earlier).reduce((all, found) => addHandler(agent, all, path, found), cleaned);
    return restored === text ? text : withoutEmptyHooks(agent, restored, path);
  });
}

function settingsSteps(files: readonly SettingsFile[], adopted: readonly Returning[], undoing: Undoing): Step[] {
  const { record } = undoing;
  const homes = adopted.flatMap(({ scope, entries, isUnedited }) =>
    entries.map((entry) => ({ entry, isUnedited, file: sourceOf(entry, scope, files, undoing) })),
  );
  const keepsReminder = adopted.some(({ scope, keepsSome }) => scope === "project" && keepsSome);
  const [returns, cleanups]: [Step[], Step[]] = [[], []];
  for (const file of files) {
    const back = homes.filter((home) => home.file === file);
    const before = record.before(file.path);
    const isExact = adopted.every((each) => each.isUnedited || (each.scope === "user") !== (file.scope === "user"));
    const entries = back.map(({ entry }) => entry);
    // Every file has its hooks again before any file loses the connection.
    if (entries.length > 0) returns.push(returnStep(file, entries, undoing));
    cleanups.push(
      before && isExact && record.isUnedited(file.path)
        ? restoreStep(file.path, before.content ? GETS_OLD_CONTENT : "is removed", before)
        : cleanStep(file, keepsReminder, undoing),
    );
  }
  return [...returns, ...cleanups];
}

function storeStep({ path, entries, keepsSome, isUnedited }: Returning, { record }: Undoing): Step {
  const before = record.before(path);
  if (before?.content && isUnedited) return restoreStep(path, GETS_OLD_CONTENT, before);
  if (keepsSome)
    return editStep(path, "loses the hooks that were moved back", (text) => withoutEntries(text, path, entries));
  return restoreStep(path, "is removed", { content: undefined, folder: before?.folder });
}

/** The user's config and the ignore files. */
function otherSteps(paths: readonly string[], isExact: boolean, locations: Locations, { id, record }: Undoing): Step[] {
  const { workspace } = locations;
  return paths.flatMap((path) => {
    const [before, others] = [record.before(path), record.others(path, id)];
    const isConfig = path === userConfigPath(locations);
    // An ignore rule stays if a personal file may stay too.
    if (before && others.length === 0 && record.isUnedited(path) && (isConfig || isExact))
      return restoreStep(path, before.content ? GETS_OLD_CONTENT : "is removed", before);
    const wasTrusted = withTrust(textOf(before?.content), workspace, true) === textOf(before?.content);
    const isNeeded = others.some((other) => isInside(workspace, other.slice(other.indexOf(" ") + 1)));
    if (!isConfig || wasTrusted || isNeeded) return [];
    return editStep(path, "no longer trusts this workspace", (text) => withTrust(text, workspace, false));
  });
}

/** Plans the undoing of an adoption. It changes nothing, and throws if a file that it needs is not valid. */
export function planUndo(agent: AgentName, locations: Locations, record: UndoRecord) {
  const id = adoptionId(agent, locations);
  const undoing = { agent, id, record };
  const all = readSettingsFiles(agent, locations);
  const sharers = [...new Set(all.flatMap(({ scope, path }) => (scope === "user" ? record.others(path, id) : [])))];
  const scopes = ADOPTED_SCOPES.filter((scope) => scope !== "user" || sharers.length === 0);
  const files = all.filter(({ scope }) => scopes.includes(scope));
  const pathOf = (scope: AdoptedScope) => adoptedPath(locations, agent, scope);
  const adopted = scopes
    .filter((scope) => scope !== "project" || pathOf(scope) !== pathOf("user"))
    .map((scope) => returning(scope, pathOf(scope), undoing));

  const known = [...all.map(({ path }) => path), ...ADOPTED_SCOPES.map(pathOf)];
  const rest = record.filesOf(id).filter((path) => !known.includes(path));
  const isExact = files.every(
    ({ path, scope }) => scope !== "local" || !record.before(path) || record.isUnedited(path),
  );
  const steps = changesOf([
    ...settingsSteps(files, adopted, undoing),
    ...adopted.map((each) => storeStep(each, undoing)),
    ...otherSteps(rest, isExact, locations, undoing),
  ]);
  const workspaces = sharers.map((other) => other.slice(agent.length + 1)).join(", ");
  const shared = `Your user settings for ${AGENTS[agent].title} stay as they are, because these workspaces need their connection: ${workspaces}. The last --undo restores them.`;
  const isUsed = sharers.length > 0 && record.filesOf(id).length > 0;
  return { steps, notes: isUsed ? [shared] : [] };
}
