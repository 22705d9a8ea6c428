import { timestamp } from "../base/timestamp.js";
import type { HookEvent } from "../events/hook-event.js";
import type { RunRecord, Step } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { excerpt, parseObject } from "../protocols/answer.js";
import type { HookOutput } from "../protocols/protocol.js";
import type { DispatchContext } from "./context.js";
import type { HookResult } from "./enforce.js";
import type { HookCall } from "./handlers/call.js";

/** The event families for which the history keeps a hook's JSON answer. */
const KEEPS_ANSWER = ["permission", "prompt", "tool", "input"];
const LONGEST_KEPT = 64 * 1024;

/** One hook's run: its record, its result, and the event after its patch. */
export interface HookRun {
  hook: HookDeclaration;
  step: Step;
  result: HookResult;
  patched: HookEvent;
}

/** What a run's record is made from. */
interface FinishedCall {
  call: HookCall;
  output: HookOutput;
  result: HookResult;
  patched: HookEvent;
  /** `performance.now()` at the start of the run. */
  started: number;
}

/** Passes on the message of an `asyncRewake` hook. Returns a warning if the host cannot wake the model. */
function rewake({ call: { hook, event }, output }: FinishedCall, { onRewake, redact }: DispatchContext): string[] {
  if (hook.rewake === undefined || output.exitCode !== 2) return [];
  const message = [hook.rewake, output.stderr.trim() || output.stdout.trim()].filter(Boolean).join("\n");
  if (!onRewake) return [`It asked to wake the model, which this host cannot do: ${excerpt(redact(message))}`];
  // The host's listener is not part of the hook's run, so it is called outside it.
  queueMicrotask(() => onRewake({ sessionId: event.sessionId, hook: hook.name, message }));
  return [];
}

/** Fills in a blank run record. Secrets are redacted in everything that is stored. */
export function recordRun(blank: RunRecord, finished: FinishedCall, context: DispatchContext): HookRun {
  const { call, output, result, patched, started } = finished;
  const { redact } = context;
  const { outcome, decision, reason, error, patch, lapse } = result;
  const { executor, exitCode, stdout, stderr, missing } = output;
  const elapsed = performance.now() - started;
  const warnings = [...result.warnings, ...rewake(finished, context)];
  const keepsAnswer = KEEPS_ANSWER.includes(call.event.row.family) && stdout.length <= LONGEST_KEPT;
  const answer = keepsAnswer ? parseObject(stdout) : undefined;
  const run: RunRecord = Object.assign({}, blank, {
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
    ...(lapse && !lapse.onlyTell && { lapse: lapse.kind }),
  });
  const step: Step = {
    run,
    started_ms: started - context.startedAt,
    elapsed_ms: elapsed,
    input: call.input,
    exit_code: exitCode,
    stdout,
    stderr,
    patch,
    payload: patched.payload,
  };
  return { hook: call.hook, step, result, patched };
}
