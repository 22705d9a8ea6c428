import type { Handler } from "../../hooks/declaration.js";
import type { HookOutput } from "../../protocols/protocol.js";
import type { Dispatch } from "../types.js";
import { answered, type HandlerContext, type HookCall } from "./call.js";
import { withinDeadline } from "./deadline.js";

/** What a native hook is given besides the payload. */
export interface NativeContext {
  /** Aborts at the hook's timeout, or when the dispatch is cancelled. */
  signal: AbortSignal;
  /** The nesting depth. It is 1 unless a hook made this dispatch. */
  depth: number;
  /** Dispatches one level deeper. */
  dispatch: Dispatch;
}

/** Calls one of the host's functions. The payload and the patch are copied through JSON, so no object is shared. */
export function runNative(
  handler: Handler & { kind: "native" },
  call: HookCall,
  { depth, nest }: HandlerContext,
): Promise<HookOutput> {
  return withinDeadline("native", call, async (signal) => {
    const payload = JSON.parse(JSON.stringify(call.input));
    const patch = await nest((dispatch) => handler.run(payload, { signal, depth, dispatch } satisfies NativeContext));
    return answered("native", JSON.stringify(patch) ?? "");
  });
}
