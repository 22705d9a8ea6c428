export type { HookApi } from "./api.js";
export type { CatalogEntry, HookFilter } from "./catalog.js";
export type { HookDeclaration, HookSource } from "./declaration.js";
export type { Dispatch, DispatchOptions, DispatchResult } from "./dispatch.js";
export { type EventDescription, type EventFilter, listEvents } from "./events/describe.js";
export type { EventId, EventName, Patch, Payload } from "./events/table.js";
export type { Outcome, RunRecord } from "./run-record.js";
export type { Matcher, NativeContext, NativeHook } from "./sources/native.js";
