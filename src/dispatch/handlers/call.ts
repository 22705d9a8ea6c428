import type { JsonObject } from "../../base/json.js";
import type { HookEvent } from "../../events/hook-event.js";
import type { Runner } from "../../execution/runner.js";
import type { FileSystem } from "../../files/file-system.js";
import type { DelegatedHandler, HookDeclaration } from "../../hooks/declaration.js";
import type { HookSettings } from "../../hooks/settings.js";
import type { HookOutput } from "../../protocols/protocol.js";
import type { Dispatch, DispatchOptions } from "../types.js";

/**
 * The host's function that runs a `DelegatedHandler`. For `prompt` and `agent` it gives `{ ok, reason }`, or the model's text with that
 * JSON in it. For `mcp_tool` it gives the tool's text, which is read as a command's stdout is.
 */
export type Delegate = (
  handler: DelegatedHandler,
  context: { hook: string; event: JsonObject; signal: AbortSignal },
) => Promise<string | { ok: boolean; reason?: string }>;

/** What a handler may use to run a hook. */
export interface HandlerContext {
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
export interface HookCall {
  hook: HookDeclaration;
  event: HookEvent;
  /** The event in the hook's protocol. */
  input: JsonObject;
  signal: AbortSignal;
}

/** An attempt that ended well and printed `stdout`. */
export function answered(executor: string, stdout: string): HookOutput {
  return { executor, exitCode: 0, stdout, stderr: "", truncated: false };
}

/** An attempt that gave no answer. */
export function unanswered(executor: string, failure: string): HookOutput {
  return { executor, failure, stdout: "", stderr: "", truncated: false };
}
