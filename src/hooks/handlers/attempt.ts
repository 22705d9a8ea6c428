import type { Runner } from "../../execution/runner.js";
import type { FileSystem } from "../../files/file-system.js";
import type { JsonObject } from "../../json.js";
import type { Reply } from "../../protocols/protocol.js";
import type { HookDeclaration } from "../declaration.js";
import type { Dispatch, DispatchOptions } from "../dispatch.js";
import type { Occurrence } from "../events/occurrence.js";
import type { HookSettings } from "../settings.js";
import type { Delegate } from "./delegate.js";

/** What a handler may use to run a hook. */
export interface Surroundings {
  fs: FileSystem;
  workspace: string;
  settings: HookSettings;
  run: Runner;
  depth: number;
  replies: DispatchOptions["replies"];
  fetch: typeof fetch;
  delegate: Delegate | undefined;
  /** The variables of the host's that the operator lets this hook have. */
  passedEnv(hook: HookDeclaration): Record<string, string>;
  /** Calls a function of the host's so that any dispatch which it makes is one level deeper. */
  nest<T>(call: (dispatch: Dispatch) => T): T;
}

/** One hook about to hear of one event. */
export interface Call {
  hook: HookDeclaration;
  occurrence: Occurrence;
  /** The event in the hook's protocol. */
  input: JsonObject;
  signal: AbortSignal;
}

/** What came of a call, before the hook's protocol reads it. */
export interface Attempt extends Reply {
  executor: string;
  /** Set where there is no answer to read: a clause that follows the hook's name. */
  failure?: string;
  /** The end of stderr, where it was cut at the cap. */
  stderrEnd?: string;
  missing?: string[];
  warnings?: string[];
}

/** An attempt that ended well and printed `stdout`. */
export function answered(executor: string, stdout: string): Attempt {
  return { executor, exitCode: 0, stdout, stderr: "", truncated: false };
}

/** An attempt that gave no answer. */
export function unanswered(executor: string, failure: string): Attempt {
  return { executor, failure, stdout: "", stderr: "", truncated: false };
}
