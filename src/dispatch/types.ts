import type { JsonObject } from "../base/json.js";
import type { Decision } from "../events/decision.js";
import type { EventId, EventName, Payload } from "../events/table.js";
import type { RunRecord, Step } from "../history/run-record.js";
import type { HookCallOptions } from "../skills/render/inline-command.js";
import type { NotRun } from "./match.js";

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

/** How one dispatch is made. */
export interface DispatchOptions extends HookCallOptions {
  /** Counts every enabled skill as active, and stores nothing. */
  simulate?: boolean;
  /** Waits for async hooks too, and lists their runs. */
  wait?: boolean;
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
