import type { Diagnostic } from "../base/diagnostic.js";
import {
  createHook,
  deleteHook,
  type HookChanges,
  type HookFields,
  type ManageOptions,
  updateHook,
} from "../config/manage/manage.js";
import type { History, RunFilter } from "../history/history.js";
import type { RunPage } from "../history/store.js";
import { type CatalogEntry, type HookFilter, hookInfo, listHooks } from "../hooks/catalog.js";
import type { ReloadOptions } from "./last-good.js";
import type { Snapshot } from "./snapshot.js";

/** The result of a change to a config hook. */
export interface HookEdit {
  /** The file that was edited. */
  path: string;
  /** The config hooks that now have that name. After a deletion, they may come from another file. */
  hooks: CatalogEntry[];
}

/** The part of a runtime that shows and manages hooks. Only a hook from a config file can be changed. */
export interface HookApi {
  /** The hooks, grouped by event, in the order that they run. */
  listHooks(filter?: HookFilter): CatalogEntry[];
  /** The hooks with this name or, if there are none, the hooks of the skill with this name. Inactive ones are included. */
  hookInfo(name: string): CatalogEntry[];
  /** The newest runs that match the filter, oldest first. */
  listRuns(filter?: RunFilter): Promise<RunPage>;
  /** Warns of the hooks that a gateway would not run as their authors expect. */
  gatewayWarnings(): Promise<Diagnostic[]>;
  createHook(fields: HookFields, options?: ManageOptions): Promise<HookEdit>;
  updateHook(name: string, changes: HookChanges, options?: ManageOptions): Promise<HookEdit>;
  deleteHook(name: string, options?: ManageOptions): Promise<HookEdit>;
  enableHook(name: string, options?: ManageOptions): Promise<HookEdit>;
  disableHook(name: string, options?: ManageOptions): Promise<HookEdit>;
}

/** Creates the hook methods of a runtime. A change applies as soon as its promise resolves. */
export function createHookApi({
  snapshot,
  reload,
  history,
}: {
  snapshot(): Snapshot;
  reload(options: ReloadOptions): Promise<void>;
  history: History;
}): HookApi {
  const settle = async (name: string, editing: Promise<string>): Promise<HookEdit> => {
    const path = await editing;
    await reload({ written: [path] });
    return {
      path,
      hooks: listHooks(snapshot().hooks, { source: "config", all: true }).filter((hook) => hook.name === name.trim()),
    };
  };
  const update: HookApi["updateHook"] = (name, changes, options) =>
    settle(name, updateHook(snapshot(), name, changes, options));
  return {
    listHooks: (filter) => listHooks(snapshot().hooks, filter),
    hookInfo: (name) => hookInfo(snapshot().hooks, name),
    listRuns: (filter) => history.list(filter),
    gatewayWarnings: async () =>
      (await import("../check/gateway-fit.js")).gatewayWarnings(snapshot().hooks.all, snapshot()),
    createHook: (fields, options) => settle(fields?.name, createHook(snapshot(), fields, options)),
    updateHook: update,
    deleteHook: (name, options) => settle(name, deleteHook(snapshot(), name, options)),
    enableHook: (name, options) => update(name, { enabled: true }, options),
    disableHook: (name, options) => update(name, { enabled: false }, options),
  };
}
