import type { Step } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { DispatchContext } from "./context.js";
import type { HookRun } from "./record.js";

/** As in Claude Code, a run that fails, or denies by its exit code, does not use up a `once` hook. */
export const spendsOnce = ({ run, exit_code }: Step): boolean => run.outcome !== "failed" && exit_code === 0;

/** Calls `run`, unless the hook is a `once` hook that has already run in this session. */
export function unlessSpent(
  hook: HookDeclaration,
  { session }: DispatchContext,
  signal: AbortSignal,
  run: () => Promise<HookRun>,
): Promise<HookRun | undefined> {
  return hook.once && session
    ? session.sessions.once(session.id, hook, signal, run, ({ step }) => spendsOnce(step))
    : run();
}
