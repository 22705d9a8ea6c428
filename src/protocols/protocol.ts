import type { JsonObject } from "../base/json.js";
import type { Decision } from "../events/decision.js";
import type { HookEvent } from "../events/hook-event.js";
import type { HookDeclaration } from "../hooks/declaration.js";

/** Why a hook that ran did not judge the whole call, or why its answer was not understood. */
export interface HookLapse {
  /** A clause that follows the hook's name: "did not get $TOOL_INPUT, which is too large". */
  cause: string;
  /** A sentence that tells the user what to change. */
  fix: string;
}

/** What a hook gave back, before any protocol has read it. */
export interface HookOutput {
  /** A handler that is no process counts as one that exited 0. */
  exitCode?: number;
  /** The status of an HTTP hook's response, whose body is `stdout`. */
  status?: number;
  stdout: string;
  stderr: string;
  /** Whether stdout was cut at the cap. */
  truncated: boolean;
  /** What ran the hook, as its run record names it. */
  executor: string;
  /** Set if there is no output to read. It is a clause that follows the hook's name: "timed out after 5s". */
  failure?: string;
  /** The end of stderr, if stderr was cut at the cap. */
  stderrEnd?: string;
  /** Programs and modules that the hook asked for and the sandbox lacks. */
  missing?: string[];
  /** Set if the hook ran without a part of its input. Its output is still read. */
  lapse?: HookLapse;
  warnings?: string[];
}

/** What a hook meant, in any protocol. */
export interface HookAnswer {
  /** Set where the hook failed: a clause that follows its name. The other fields then count for nothing. */
  failure?: string;
  /** The output that the failure is about. It is quoted only once declared values are hidden in it. */
  evidence?: string;
  /** Set if the answer may hold a decision that was not understood. The other fields still count. */
  lapse?: HookLapse;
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
  /** Where this is not given, the setting `hooks.output_cap` holds. */
  maxOutputBytes?: number;
  /** The JSON that the hook is given. */
  input(event: HookEvent, workspace: string): JsonObject;
  /** The variables that repeat parts of the input for a shell. */
  variables?(input: JsonObject): Record<string, string | undefined>;
  interpret(output: HookOutput, event: HookEvent, hook: HookDeclaration): HookAnswer;
}
