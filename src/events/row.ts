import type { Family } from "./families.js";
import type { Fields } from "./field-kinds.js";

/** How an event is represented in another dialect. */
export interface DialectMapping {
  /** The event's name in that dialect, if it differs from the canonical name. */
  name?: string;
  /** The field that this dialect's matchers test. If there is none, a matcher is ignored. */
  subject?: string;
  /** Every value that the subject can have, if that is a small fixed set. */
  values?: readonly string[];
  /** This dialect's names for the row's fields. */
  renames?: Readonly<Record<string, string>>;
  /** Default values for fields that this dialect's hooks expect and the caller may omit. */
  defaults?: Readonly<Record<string, unknown>>;
}

/** How an event is represented in Claude Code, and which answers its hooks may return. */
export interface ClaudeMapping extends DialectMapping {
  /**
   * The ways in which a hook can deny: `exit` code 2, a top-level `decision`, `permissionDecision`, a `behavior` in
   * `decision`, an elicitation's `action`, or any `nonzero` exit code.
   */
  refuses?: readonly ("exit" | "decision" | "permission" | "behavior" | "action" | "nonzero")[];
  /** Whether `additionalContext` reaches the model, and whether plain `text` on stdout does too. */
  context?: "json" | "text";
  /** The keys of `hookSpecificOutput` that patch a field of the row. */
  updates?: Readonly<Record<string, string>>;
  /** The keys of `hookSpecificOutput` that only the agent understands. They are passed to it unchanged. */
  passes?: readonly string[];
  /** Set if a denial tells the agent to continue working. A failed hook must then not count as a denial. */
  continues?: true;
}

/** Everything that skillrig knows about one event. */
export interface EventRow {
  family: Family;
  fields: Fields;
  /** What a sync hook may replace. */
  patch?: Fields;
  /** Patch fields that are validated but never applied. */
  inert?: Fields;
  /**
   * The effect of a denial. `block` prevents the action. `stop` only skips the remaining hooks, because the action can
   * no longer be prevented. If this is absent, a denial is ignored.
   */
  denial?: "block" | "stop";
  /** Set if AGH declarations for this event cannot be sync. */
  asyncOnly?: true;
  /** AGH's names for the payload and patch schemas, if they cannot be derived from the event's name. */
  payloadSchema?: string;
  patchSchema?: string;
  claude?: ClaudeMapping;
  skillkit?: DialectMapping;
}
