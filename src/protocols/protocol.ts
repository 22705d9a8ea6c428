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

/** A hook's raw output, before a protocol has read it. */
export interface HookOutput {
  /** The exit code. It is 0 for a handler that is not a process. */
  exitCode?: number;
  /** The status of an HTTP hook's response, whose body is `stdout`. */
  status?: number;
  stdout: string;
  stderr: string;
  /** Whether stdout was truncated at the output cap. */
  truncated: boolean;
  /** The name of the executor, for the run record. */
  executor: string;
  /** Set if there is no output to read. It is a clause that follows the hook's name: "timed out after 5s". */
  failure?: string;
  /** The end of stderr, if stderr was cut at the cap. */
  stderrEnd?: string;
  /** The end of stdout, if stdout was cut at the cap. */
  stdoutEnd?: string;
  /** Programs and modules that the hook asked for and the sandbox lacks. */
  missing?: string[];
  /** Set if the hook ran without a part of its input. Its output is still read. */
  lapse?: HookLapse;
  warnings?: string[];
}

/** What a protocol read from a hook's output. It has the same form for every protocol. */
export interface HookAnswer {
  /** Set if the hook failed. It is a clause that follows the hook's name. The decision and effects are then ignored. */
  failure?: string;
  /** The output that caused the failure. Secrets are redacted from it before it is quoted in a message. */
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
  /** Set if the hook asks the agent to stop completely. The value is the hook's reason. */
  halt?: string;
  /** Fields that only Claude Code understands, under its own keys. */
  output?: JsonObject;
  warnings?: string[];
}

/** A wire format for hooks: it builds a hook's input from an event, and reads an answer from the hook's output. */
export interface Protocol {
  /** The output cap. The default is the setting `hooks.output_cap`. */
  maxOutputBytes?: number;
  /** Builds the JSON that the hook receives. */
  input(event: HookEvent, workspace: string): JsonObject;
  /** Returns the environment variables that repeat parts of the input, for shell scripts. */
  variables?(input: JsonObject): Record<string, string | undefined>;
  interpret(output: HookOutput, event: HookEvent, hook: HookDeclaration): HookAnswer;
}
