import type { JsonObject } from "../json.js";
import type { Decision } from "../protocols/protocol.js";
import type { EventId, EventName, Payload } from "./events/table.js";
import type { RunRecord } from "./run-record.js";

/** How deep dispatches may nest, the outermost being 1. */
export const MAX_DEPTH = 3;

/** How one dispatch is made. */
export interface DispatchOptions {
  /** Ends the running hook. The dispatch then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** The session, in place of the payload's `session_id`. */
  sessionId?: string;
  /** Counts every enabled skill as active, and stores nothing. */
  simulate?: boolean;
  /** Waits for async hooks too, and lists their runs. */
  wait?: boolean;
  /**
   * Is handed the async hooks' work, on a host that must be told of work that outlives a request. They then run in
   * a pool of their own, so that one request never waits on another's.
   */
  waitUntil?(work: Promise<unknown>): void;
  /** The depth of the dispatch that this one was made from, where that was in another process. */
  parentDepth?: number;
}

/** What the hooks made of an event. */
export interface DispatchResult<Patched = JsonObject> {
  event: EventId;
  decision: Decision;
  /** Why, where a decision came with a reason. Otherwise empty. */
  reason: string;
  /** Patched, in the shape that it came in. */
  payload: Patched;
  /** The texts that hooks added for the model. */
  context: string[];
  /** In the order that the hooks started. */
  runs: RunRecord[];
}

/** Runs an event through its hooks. A name that is only known at run time gives an untyped payload. */
export interface Dispatch {
  <Name extends EventName>(
    event: Name,
    payload: Payload<Name>,
    options?: DispatchOptions,
  ): Promise<DispatchResult<Payload<Name>>>;
  <Name extends string>(
    event: string extends Name ? Name : never,
    payload: unknown,
    options?: DispatchOptions,
  ): Promise<DispatchResult>;
}
