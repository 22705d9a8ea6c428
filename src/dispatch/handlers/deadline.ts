import { formatDuration, MAX_TIMER_MS } from "../../base/duration.js";
import { messageOf } from "../../base/errors.js";
import type { HookOutput } from "../../protocols/protocol.js";
import { type HookCall, unanswered } from "./call.js";

/** Limits `work` to the hook's timeout, even if it ignores its signal. If it throws, the hook has failed. */
export async function withinDeadline(
  executor: string,
  { hook, signal }: HookCall,
  work: (signal: AbortSignal) => Promise<HookOutput>,
): Promise<HookOutput> {
  if (signal.aborted) return unanswered(executor, "was cancelled");
  const controller = new AbortController();
  const cancel = () => controller.abort(new Error("was cancelled"));
  const expire = () => controller.abort(new Error(`timed out after ${formatDuration(hook.timeoutMs)}`));
  const timer = setTimeout(expire, Math.min(hook.timeoutMs, MAX_TIMER_MS));
  signal.addEventListener("abort", cancel);
  const ended = new Promise<never>((_resolve, reject) => controller.signal.addEventListener("abort", reject));
  try {
    return await Promise.race([ended, work(controller.signal)]);
  } catch (error) {
    const { aborted, reason } = controller.signal;
    return unanswered(executor, aborted ? messageOf(reason) : `threw: ${messageOf(error)}`);
  } finally {
    clearTimeout(timer);
    signal.removeEventListener("abort", cancel);
  }
}
