import type { JsonObject } from "../../../src/base/json.js";
import type { DispatchOptions, DispatchResult, Explanation, MockReply } from "../../../src/dispatch/types.js";
import type { Mounted } from "./mount.js";

/** One event to dispatch. */
export interface DispatchRequest {
  event: string;
  payload: JsonObject;
  replies: Record<string, MockReply>;
}

/** A dispatch's request and result, and why each hook did or did not run. */
export interface Trace extends Omit<DispatchResult, "explanation">, Explanation {
  request: DispatchRequest;
}

/** Dispatches an event, waiting for async hooks too. */
export async function trace(
  { rig, shown }: Mounted,
  request: DispatchRequest,
  options: DispatchOptions,
): Promise<Trace> {
  const { event, payload, replies } = request;
  const { explanation, ...result } = await rig.dispatch(event, payload, {
    explain: true,
    wait: true,
    replies,
    ...options,
  });
  const { steps = [], not_run = [] } = explanation ?? {};
  return {
    ...result,
    request,
    steps: steps.map((step) => ({ ...step, run: { ...step.run, warnings: step.run.warnings?.map(shown) } })),
    not_run: not_run.map((each) => ({ ...each, path: shown(each.path), message: shown(each.message) })),
  };
}
