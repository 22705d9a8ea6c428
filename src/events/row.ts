import type { Family } from "./families.js";
import type { Fields } from "./field-kinds.js";

/** How another agent knows an event. */
export interface DialectMapping {
  /** Its name there, where that is not the row's own. */
  name?: string;
  /** The field that this dialect's matchers are tried on. Without one a matcher is ignored. */
  subject?: string;
  /** Every value that the subject can have, where they are few. */
  values?: readonly string[];
  /** This dialect's names for the row's fields. */
  renames?: Readonly<Record<string, string>>;
  /** Fields that this dialect's hooks count on, with the values that they get when the caller gave none. */
  defaults?: Readonly<Record<string, unknown>>;
}

/** How Claude Code knows an event, and what its hooks may answer. */
export interface ClaudeMapping extends DialectMapping {
  /**
   * The ways in which a hook can say no: by `exit` code 2, by a top-level `decision`, by `permissionDecision`,
   * by a `behavior` in `decision`, by an elicitation's `action`, or by any `nonzero` exit code.
   */
  refuses?: readonly ("exit" | "decision" | "permission" | "behavior" | "action" | "nonzero")[];
  /** Whether `additionalContext` reaches the model, and whether plain `text` on stdout does too. */
  context?: "json" | "text";
  /** The keys of `hookSpecificOutput` that patch a field of the row. */
  updates?: Readonly<Record<string, string>>;
  /** The keys of `hookSpecificOutput` that mean something to the agent alone, and are handed back to it. */
  passes?: readonly string[];
  /** Set where a denial tells the agent to go on working, so that a failure must not count as one. */
  continues?: true;
}

/** Everything that skillrig knows about one event. */
export interface EventRow {
  family: Family;
  fields: Fields;
  /** What a sync hook may replace. */
  patch?: Fields;
  /** Patch fields that are checked and never applied. */
  inert?: Fields;
  /** `block` refuses the action; `stop` ends the chain when the action is past refusing. Else `deny` is ignored. */
  denial?: "block" | "stop";
  /** Set where AGH declarations cannot be sync. */
  asyncOnly?: true;
  /** AGH's names for the two shapes, where they do not follow from the event's. */
  payloadSchema?: string;
  patchSchema?: string;
  claude?: ClaudeMapping;
  skillkit?: DialectMapping;
}
