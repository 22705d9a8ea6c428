import { type HookEvent, writeFields } from "../events/hook-event.js";
import type { Translation } from "../events/translated-call.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { GuardContext, Undelivered } from "./absent-guards.js";
import type { DispatchContext } from "./context.js";
import type { DispatchState } from "./state.js";

/** What the pipeline needs for one dispatch. */
export interface PipelineInput extends GuardContext {
  /** Is called only if a hook matches, because most events match none. */
  createContext(hooks: readonly HookDeclaration[], event: HookEvent): DispatchContext;
  failClosed: boolean;
  recheckRewrites: boolean;
  undelivered: Undelivered | undefined;
  translation: Translation | undefined;
  /** Whether this is an agent's own hook call. */
  isFromAgent: boolean;
  work: { signal: AbortSignal };
}

/** What the sync hooks made of an event, and the async hooks that are still to run. */
export interface Judgement {
  state: DispatchState;
  queued: { hooks: HookDeclaration[]; event: HookEvent; context: DispatchContext }[];
}

/** Puts the agent's own call beside a translated one. A part of a call has it already. */
export function withOriginalCall(event: HookEvent, translation: Translation | undefined): HookEvent {
  if (!translation || event.payload.original_call) return event;
  return writeFields(event, { original_call: translation.original });
}
