import type { JsonObject } from "../base/json.js";
import type { HookCallOptions } from "../events/call-options.js";
import type { Decision } from "../events/decision.js";
import type { Lapse } from "../events/lapse.js";
import type { EventId, EventName, Payload } from "../events/table.js";
import type { CheckedInput, TypedInput } from "../events/tool-inputs.js";
import type { Translation } from "../events/translated-call.js";
import type { RunRecord, Step } from "../history/run-record.js";
import type { Undelivered } from "./absent-guards.js";
import type { NotRun } from "./match.js";

/** The output that a mocked hook returns. */
export interface MockReply {
  stdout?: string;
  stderr?: string;
  exit_code?: number;
  /** For an HTTP hook. */
  status?: number;
}

/** The details of a dispatch: each run, and why the other hooks did not run. */
export interface Explanation {
  /** One for each of the result's `runs`. */
  steps: Step[];
  not_run: NotRun[];
}

/** The options of one dispatch. */
export interface DispatchOptions extends HookCallOptions {
  /** Counts every enabled skill as active, and stores nothing. */
  simulate?: boolean;
  /** Waits for async hooks too, and lists their runs. */
  wait?: boolean;
  /** Adds `explanation` to the result. */
  explain?: boolean;
  /** What `allowed-tools` does in this dispatch, unless the operator has set `skills.allowed_tools`. */
  allowedTools?: "restrict" | "preapprove";
  /**
   * If a hook rewrites a tool call, the guards that match the new call judge it too, and required guards that saw an
   * earlier input run again. Only their objections count.
   */
  recheckRewrites?: boolean;
  /**
   * The agent, such as `claude-code`, whose own hook call this is. Rewrites are then rechecked, and nothing is approved
   * that the agent would not approve with the same hooks and skills.
   */
  client?: string;
  /** Set if the payload's tool call was translated from an agent's own. Hooks that name the agent's tool get that call. */
  translation?: Translation;
  /** Set if the event could not be read whole, or cannot be run now. No hook runs, and each possible guard is a lapse. */
  undelivered?: Undelivered;
  /** Replies to use in place of running these hooks, by name. Their runs have the executor `mock`. */
  replies?: Readonly<Record<string, MockReply>>;
}

/** The result of a dispatch. */
export interface DispatchResult<Patched = JsonObject> {
  event: EventId;
  decision: Decision;
  /** The reason for the decision. It is empty if none was given. */
  reason: string;
  /** The patched payload, in the shape that the caller sent. */
  payload: Patched;
  /** The texts that hooks added for the model. */
  context: string[];
  /** In the order that the hooks started. */
  runs: RunRecord[];
  /** Texts for the user: those of hooks, and one for each lapse that is new to this session. */
  messages?: string[];
  /** Set if a hook asked the agent to stop completely. The value is the hook's reason. */
  halt?: string;
  /** The parts of hooks' answers that only Claude Code uses, such as `sessionTitle`, under its own keys. */
  output?: JsonObject;
  /** The guards that did not judge this call, and other problems with guards that are new to this session. */
  lapses?: Lapse[];
  explanation?: Explanation;
}

/** Infers a call's tool and input, and checks the one against the other. */
type CallOf<Tool, Input> = { tool_name?: Tool; tool_input?: Input } & {
  tool_input?: NoInfer<CheckedInput<Tool, Input>>;
};

/** No name has this type. The compiler prints it in its error. */
type WrongCall<Name extends string> = Name extends EventName
  ? `The payload does not fit the event ${Name}.`
  : `There is no event ${Name}. "skillrig hooks events" lists them all.`;

/** Runs an event through its hooks. A name that is only known at run time gives an untyped payload. */
export interface Dispatch {
  <Name extends EventName, Tool extends string = string, Input = unknown>(
    event: Name,
    payload: Payload<Name> & CallOf<Tool, Input>,
    options?: DispatchOptions,
  ): Promise<DispatchResult<Payload<Name> & TypedInput<Tool, Input>>>;
  <Name extends string>(
    event: string extends Name ? Name : WrongCall<Name>,
    payload: unknown,
    options?: DispatchOptions,
  ): Promise<DispatchResult>;
}
