import { parseObject } from "../protocols/answer.js";
import type { HookDeclaration } from "./declaration.js";
import { type Occurrence, write } from "./events/occurrence.js";
import type { Surroundings } from "./handlers/attempt.js";
import { judge, type Ruling } from "./judge.js";
import type { Redact } from "./redact.js";
import { runHook } from "./run-hook.js";
import type { RunRecord, Step } from "./run-record.js";

/** The families whose answers are worth their room in the history. */
const KEEPS_PATCH = ["permission", "prompt", "tool", "input"];
const LONGEST_KEPT = 64 * 1024;

/** What all the steps of one dispatch share. */
export interface Course {
  surroundings: Surroundings;
  redact: Redact;
  /** `performance.now()` at the start of the dispatch. */
  startedAt: number;
}

/** A step, and what follows from it. */
export interface Taken {
  step: Step;
  ruling: Ruling;
  /** The event with the hook's patch written into it. */
  after: Occurrence;
}

/** Runs one hook, judges its answer, applies its patch and fills in its record. */
export async function takeStep(
  hook: HookDeclaration,
  blank: RunRecord,
  occurrence: Occurrence,
  { surroundings, redact, startedAt }: Course,
  signal: AbortSignal,
): Promise<Taken> {
  const started = performance.now();
  const ran = await runHook(hook, occurrence, surroundings, signal);
  const elapsed = performance.now() - started;
  const ruling = judge(hook, ran, occurrence, { failClosed: surroundings.settings.fail_closed, redact });
  const { outcome, decision, reason, error, warnings, patch } = ruling;
  const { executor, exitCode, stdout, stderr, missing } = ran.attempt;
  const after = write(occurrence, patch);

  const keeps = KEEPS_PATCH.includes(occurrence.row.family) && stdout.length <= LONGEST_KEPT;
  const answer = keeps ? parseObject(stdout) : undefined;
  const run: RunRecord = {
    ...blank,
    duration_ms: Math.round(elapsed),
    outcome,
    recorded_at: new Date().toISOString(),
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
  return { step, ruling, after };
}

/** The step of a hook that was not run. */
export function stepNotTaken(run: RunRecord, { payload }: Occurrence, { startedAt }: Course): Step {
  return { run, started_ms: performance.now() - startedAt, elapsed_ms: 0, stdout: "", stderr: "", patch: {}, payload };
}
