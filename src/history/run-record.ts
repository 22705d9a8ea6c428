import type { JsonObject } from "../base/json.js";
import { timestamp } from "../base/timestamp.js";
import type { Decision } from "../events/decision.js";
import type { Lapse, LapseKind } from "../events/lapse.js";
import { formatLapse } from "../events/lapse.js";
import type { EventId } from "../events/table.js";
import type { HookDeclaration, HookSource } from "../hooks/declaration.js";

/** The ways in which a run can end. */
export const OUTCOMES = ["applied", "denied", "failed", "skipped", "dropped", "rejected"] as const;

/** How a run ended. */
export type Outcome = (typeof OUTCOMES)[number];

/** One run of one hook. */
export interface RunRecord {
  id: string;
  session_id?: string;
  hook_name: string;
  event: EventId;
  source: HookSource;
  mode: "sync" | "async";
  duration_ms: number;
  outcome: Outcome;
  dispatch_depth: number;
  /** RFC 3339, in UTC. */
  recorded_at: string;
  /** What ran the hook, or `none`. */
  executor: string;
  /** The hook's JSON answer, whatever the outcome. */
  patch_applied?: unknown;
  /** The cause of a failure and the end of the hook's stderr, or why the hook was rejected or not run. */
  error?: string;
  required?: true;
  /** Set if the hook decided something. */
  decision?: Exclude<Decision, "none">;
  reason?: string;
  warnings?: string[];
  /** Commands and modules that the hook asked for and the sandbox lacks. */
  missing?: string[];
  /** Set if this guard did not judge the call, to the kind of cause. */
  lapse?: LapseKind;
}

/** A run with everything that went in and came out. */
export interface Step {
  run: RunRecord;
  /** Milliseconds since the start of the dispatch. */
  started_ms: number;
  elapsed_ms: number;
  input?: JsonObject;
  exit_code?: number;
  stdout: string;
  stderr: string;
  /** The fields that it changed, under AGH's names. */
  patch: JsonObject;
  /** The payload as the next hook sees it. */
  payload: JsonObject;
}

// Edge workers allow no random numbers while a module loads, so the prefix is generated on first use.
let prefix: string | undefined;
let count = 0;

function newId(): string {
  prefix ??= crypto.getRandomValues(new BigUint64Array(1))[0]?.toString(36);
  return `${prefix}-${(count++).toString(36)}`;
}

/** The record of a run that has not happened yet. The pipeline fills it in. */
export function blankRecord(
  hook: Pick<HookDeclaration, "name" | "event" | "source" | "mode" | "required">,
  sessionId: string | undefined,
  depth: number,
): RunRecord {
  return {
    id: newId(),
    ...(sessionId && { session_id: sessionId }),
    hook_name: hook.name,
    event: hook.event,
    source: hook.source,
    mode: hook.mode,
    duration_ms: 0,
    outcome: "dropped",
    dispatch_depth: depth,
    recorded_at: timestamp(),
    executor: "none",
    ...(hook.required && { required: true }),
  };
}

/** The record of a guard that did not run at all. */
export function lapseRecord(lapse: Lapse, event: EventId, sessionId: string, depth: number): RunRecord {
  const guard = { name: lapse.guard, event, source: "config", mode: "sync", required: false } as const;
  return {
    ...blankRecord(guard, sessionId, depth),
    outcome: "failed",
    error: formatLapse(lapse),
    lapse: lapse.kind,
    ...(lapse.denied && { decision: "deny" }),
  };
}
