import type { HookDeclaration } from "../hooks/declaration.js";
import type { Occurrence } from "../hooks/events/occurrence.js";
import type { JsonObject } from "../json.js";

/** What hooks can decide, weakest first. No objection is `none`, never `allow`. */
export const DECISIONS = ["none", "allow", "ask", "defer", "deny"] as const;

/** What a hook, or a whole dispatch, decided. */
export type Decision = (typeof DECISIONS)[number];

/** What a hook gave back, before any protocol has read it. */
export interface Reply {
  exitCode?: number;
  stdout: string;
  stderr: string;
  /** Whether stdout was cut at the cap. */
  truncated: boolean;
}

/** What a hook meant, in any protocol. */
export interface Verdict {
  /** Set where the hook failed: a clause that follows its name. The other fields then count for nothing. */
  failure?: string;
  decision?: Decision;
  reason?: string;
  /** New values, under AGH's field names. */
  patch?: JsonObject;
  /** Texts for the model. */
  context?: string[];
  warnings?: string[];
}

/** How a hook is spoken to: an event in, a verdict out. */
export interface Protocol {
  timeoutMs: number;
  /** The JSON that the hook is given. */
  input(occurrence: Occurrence): JsonObject;
  verdict(reply: Reply, occurrence: Occurrence, hook: HookDeclaration): Verdict;
}
