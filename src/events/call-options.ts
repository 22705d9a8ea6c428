import type { Lapse } from "./lapse.js";

/** The token that a request came with. */
export interface SessionCaller {
  name: string;
  admin?: boolean;
}

/** The dispatch options that an activation passes on to the events that it raises. */
export interface HookCallOptions {
  /** Ends the running hook. The dispatch then rejects with the signal's reason. */
  signal?: AbortSignal;
  /** The session, in place of the payload's `session_id`. */
  sessionId?: string;
  /**
   * Receives the async hooks' work, on a host that must be told about work that outlives a request. They then run in
   * a pool of their own, so that one request never waits for another request's hooks.
   */
  waitUntil?(work: Promise<unknown>): void;
  /** The depth of the dispatch that this one was made from, if that was in another process. */
  parentDepth?: number;
  /** Who is calling. Only the caller that began a session, or an admin, can change it. The host itself names none. */
  caller?: SessionCaller;
  /** Is called for each guard that did not judge the event. */
  onLapse?(lapse: Lapse): void;
}

/** Picks those options, and no others. */
export function hookCallOf(options: HookCallOptions): HookCallOptions {
  const { sessionId, signal, waitUntil, parentDepth, caller, onLapse } = options;
  return { sessionId, signal, waitUntil, parentDepth, caller, onLapse };
}
