import { excerpt, parseObject } from "../protocols/answer.js";
import { timestamp } from "../timestamp.js";
import type { Course } from "./course.js";
import type { HookDeclaration } from "./declaration.js";
import { type Occurrence, write } from "./events/occurrence.js";
import { judge, type Ruling } from "./judge.js";
import { runHook } from "./run-hook.js";
import type { RunRecord, Step } from "./run-record.js";

/** The families whose answers are worth their room in the history. */
const KEEPS_PATCH = ["permission", "prompt", "tool", "input"];
const LONGEST_KEPT = 64 * 1024;

/** A step, and what follows from it. */
export interface Taken {
  hook: HookDeclaration;
  step: Step;
  ruling: Ruling;
  /** The event with the hook's patch written into it. */
  after: Occurrence;
}

async function take(
  hook: HookDeclaration,
  blank: RunRecord,
  occurrence: Occurrence,
  { surroundings, redact, startedAt, onRewake }: Course,
  signal: AbortSignal,
): Promise<Taken> {
  const started = performance.now();
  const ran = await runHook(hook, occurrence, surroundings, signal);
  const elapsed = performance.now() - started;
  // A denial keeps a stopping agent working. Doing that once for a broken hook tells of it; more would never end.
  const failClosed = surroundings.settings.fail_closed && occurrence.payload.stop_hook_active !== true;
  const ruling = judge(hook, ran, occurrence, { failClosed, redact });
  const { outcome, decision, reason, error, warnings, patch } = ruling;
  const { executor, exitCode, stdout, stderr, missing } = ran.attempt;
  const after = write(occurrence, patch);
  if (hook.rewake !== undefined && exitCode === 2) {
    const message = [hook.rewake, stderr.trim() || stdout.trim()].filter(Boolean).join("\n");
    // The host's listener is no part of the hook's run, so it is called outside it.
    if (onRewake) queueMicrotask(() => onRewake({ sessionId: occurrence.sessionId, hook: hook.name, message }));
    else warnings.push(`It asked to wake the model, which this host cannot do: ${excerpt(redact(message))}`);
  }

  const keeps = KEEPS_PATCH.includes(occurrence.row.family) && stdout.length <= LONGEST_KEPT;
  const answer = keeps ? parseObject(stdout) : undefined;
  const run: RunRecord = {
    ...blank,
    duration_ms: Math.round(elapsed),
    outcome,
    recorded_at: timestamp(),
    executor,
    ...(answer && { patch_applied: redact(answer) }),
    ...(error && { error: redact(error) }),
    ...(decision !== "none" && { decision }),
    ...(reason && !error && decision !== "none" && { reason: redact(reason).slice(0, LONGEST_KEPT) }),
    ...(warnings.length > 0 && { warnings: redact(warnings) }),
    ...(missing?.length && { missing }),
  };
  const timing = { started_ms: started - startedAt, elapsed_ms: elapsed };
  const step = { run, ...timing, input: ran.input, exit_code: exitCode, stdout, stderr, patch, payload: after.payload };
  return { hook, step, ruling, after };
}

/** As in Claude Code, a run that fails or refuses by its exit code leaves a `once` hook in place. */
export const spendsOnce = ({ run, exit_code }: Step): boolean => run.outcome !== "failed" && exit_code === 0;

/** Runs one hook, judges its answer, applies its patch and fills in its record. A spent `once` hook gives nothing. */
export function takeStep(
  hook: HookDeclaration,
  blank: RunRecord,
  occurrence: Occurrence,
  course: Course,
  signal: AbortSignal,
): Promise<Taken | undefined> {
  const run = () => take(hook, blank, occurrence, course, signal);
  return hook.once && course.session
    ? course.session.sessions.once(course.session.id, hook, signal, run, ({ step }) => spendsOnce(step))
    : run();
}
