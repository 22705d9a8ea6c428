import type { HookDeclaration } from "../hooks/declaration.js";
import type { Occurrence } from "../hooks/events/occurrence.js";
import type { JsonObject } from "../json.js";

/** What hooks can decide, weakest first. No objection is `none`, never `allow`. */
export const DECISIONS = ["none", "allow", "ask", "defer", "deny"] as const;

/** What a hook, or a whole dispatch, decided. */
export type Decision = (typeof DECISIONS)[number];

/** What a hook gave back, before any protocol has read it. */
export interface Reply {
  /** A handler that is no process counts as one that exited 0. */
  exitCode?: number;
  /** The status of an HTTP hook's response, whose body is `stdout`. */
  status?: number;
  stdout: string;
  stderr: string;
  /** Whether stdout was cut at the cap. */
  truncated: boolean;
}

/** What a hook meant, in any protocol. */
export interface Verdict {
  /** Set where the hook failed: a clause that follows its name. The other fields then count for nothing. */
  failure?: string;
  /** The output that the failure is about. It is quoted only once declared values are hidden in it. */
  evidence?: string;
  decision?: Decision;
  reason?: string;
  /** New values, under AGH's field names. */
  patch?: JsonObject;
  /** Texts for the model. */
  context?: string[];
  /** A text for the user. */
  message?: string;
  /** Set where the hook asks the agent to stop altogether, to the reason that it gave. */
  halt?: string;
  /** What means something to Claude Code alone, under its keys. */
  output?: JsonObject;
  warnings?: string[];
}

/** How a hook is spoken to: an event in, a verdict out. */
export interface Protocol {
  timeoutMs: number;
  /** Where this is not given, the setting `hooks.output_cap` holds. */
  maxOutputBytes?: number;
  /** The JSON that the hook is given. */
  input(occurrence: Occurrence, workspace: string): JsonObject;
  /** The variables that repeat parts of the input for a shell. */
  variables?(input: JsonObject): Record<string, string | undefined>;
  verdict(reply: Reply, occurrence: Occurrence, hook: HookDeclaration): Verdict;
}
