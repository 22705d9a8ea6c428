import type { JsonObject } from "../../base/json.js";
import type { HookEvent } from "../../events/hook-event.js";
import type { Runner } from "../../execution/runner.js";
import type { FileSystem } from "../../files/file-system.js";
import type { DelegatedHandler, HookDeclaration } from "../../hooks/declaration.js";
import type { HookSettings } from "../../hooks/settings.js";
import type { HookOutput } from "../../protocols/protocol.js";
import type { Dispatch, DispatchOptions } from "../types.js";

/**
 * The host's function that runs a `DelegatedHandler`. For `prompt` and `agent` it returns `{ ok, reason }`, or the
 * model's text with that JSON in it. For `mcp_tool` it returns the tool's text, which is read like a command's stdout.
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
  /** The host's environment variables that the operator lets this hook have. */
  passedEnv(hook: HookDeclaration): Record<string, string>;
  /** Calls one of the host's functions. Any dispatch that it makes is one level deeper. */
  nest<T>(call: (dispatch: Dispatch) => T): T;
}

/** One call of one hook. */
export interface HookCall {
  hook: HookDeclaration;
  event: HookEvent;
  /** The event in the hook's protocol. */
  input: JsonObject;
  signal: AbortSignal;
}

/** The output of a handler that succeeded and printed `stdout`. */
export function answered(executor: string, stdout: string): HookOutput {
  return { executor, exitCode: 0, stdout, stderr: "", truncated: false };
}

/** The output of a handler that failed. */
export function unanswered(executor: string, failure: string): HookOutput {
  return { executor, failure, stdout: "", stderr: "", truncated: false };
}
