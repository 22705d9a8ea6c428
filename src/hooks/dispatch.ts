import type { JsonObject } from "../json.js";
import type { Decision } from "../protocols/protocol.js";
import type { EventId, EventName, Payload } from "./events/table.js";
import type { RunRecord, Step } from "./run-record.js";
import type { NotRun } from "./select.js";

/** How deep dispatches may nest, the outermost being 1. */
export const MAX_DEPTH = 3;

/** What a hook is taken to have given back. */
export interface MockReply {
  stdout?: string;
  stderr?: string;
  exit_code?: number;
  /** For an HTTP hook. */
  status?: number;
}

/** Why a dispatch went as it did. */
export interface Explanation {
  /** One for each of the result's `runs`. */
  steps: Step[];
  not_run: NotRun[];
}

/** Knows which dispatch the running code was called from. On Node this is an `AsyncLocalStorage`. */
export interface DepthScope {
  getStore(): number | undefined;
  run<T>(depth: number, call: () => T): T;
}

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
  /** Adds `explanation` to the result. */
  explain?: boolean;
  /** What `allowed-tools` does in this dispatch, unless the operator has set `skills.allowed_tools`. */
  allowedTools?: "restrict" | "preapprove";
  /** Replies to use in place of running these hooks, by name. Their runs have the executor `mock`. */
  replies?: Readonly<Record<string, MockReply>>;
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
  /** The texts that hooks have for the user. */
  messages?: string[];
  /** Set where a hook asked the agent to stop altogether, to the reason that it gave. */
  halt?: string;
  /** What hooks said that means something to Claude Code alone, such as `sessionTitle`, under its keys. */
  output?: JsonObject;
  explanation?: Explanation;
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
