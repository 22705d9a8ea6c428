import type { Snapshot } from "../snapshot.js";
import { type CatalogEntry, type HookFilter, hookInfo, listHooks } from "./catalog.js";

/** The part of a runtime that shows and manages hooks. */
export interface HookApi {
  /** The hooks by event, each event's in the order that they run. */
  listHooks(filter?: HookFilter): CatalogEntry[];
  /** Every hook of a name, or else those of the skill of that name, dormant ones too. */
  hookInfo(name: string): CatalogEntry[];
}

/** Makes the hooks' side of a runtime. */
export function createHookApi({ snapshot }: { snapshot(): Snapshot }): HookApi {
  return {
    listHooks: (filter) => listHooks(snapshot().hooks, filter),
    hookInfo: (name) => hookInfo(snapshot().hooks, name),
  };
}
