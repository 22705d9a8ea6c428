import { SkillrigError } from "../base/errors.js";
import type { HookEvent } from "../events/hook-event.js";

/** How deeply dispatches may nest. The outermost dispatch has depth 1. */
export const MAX_DEPTH = 3;

/** Knows which dispatch the running code was called from. On Node this is an `AsyncLocalStorage`. */
export interface DepthScope {
  getStore(): number | undefined;
  run<T>(depth: number, call: () => T): T;
}

/** Throws if a dispatch with sync hooks is nested too deeply. */
export function assertDepth({ id }: HookEvent, depth: number): void {
  if (depth <= MAX_DEPTH) return;
  const message = `Dispatch depth exceeded: hooks may dispatch ${MAX_DEPTH} levels deep, and ${id} would be level ${depth}.`;
  throw new SkillrigError("DISPATCH_DEPTH_EXCEEDED", message, "Look for a hook that dispatches its own event.");
}
