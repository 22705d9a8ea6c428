import type { JsonObject } from "../base/json.js";
import { type Decision, stronger } from "../events/decision.js";
import type { Outcome } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { HookAnswer, HookOutput } from "../protocols/protocol.js";
import type { HookCall } from "./handlers/call.js";
import { type FoundLapse, settleLapse } from "./lapses.js";
import { limitPatch, permissionDecision } from "./patch-limits.js";
import { problemOfRun, sandboxNotice } from "./run-lapse.js";

/** What a hook's answer amounts to, after the rules on failures, approvals and patches. */
export interface HookResult extends Omit<HookAnswer, "failure" | "evidence" | "lapse"> {
  outcome: Outcome;
  decision: Decision;
  /** The fields to write. */
  patch: JsonObject;
  warnings: string[];
  error?: string;
  lapse?: FoundLapse;
}

/** What a result depends on besides the run. */
export interface Rules {
  settings: { fail_closed: boolean };
  redact(text: string): string;
  /** Why this hook's `allow` must not count for this call, if it must not. */
  whyNoApproval(call: HookCall): string | undefined;
  /** Set if the hook judges a call that is already final. Only its objection counts then. */
  isFinal?: boolean;
}

/** A hook from an untrusted workspace may object, but may not approve a call or rewrite one that others have passed. */
function untrustedChange({ origin }: HookDeclaration, { decision, patch, output }: HookAnswer): string | undefined {
  const changes = Object.keys({ ...patch, ...output }).length > 0;
  return origin.untrusted && (decision === "allow" || changes)
    ? "a hook of an untrusted workspace can only object"
    : undefined;
}

function asyncResult(
  { rewake }: HookDeclaration,
  { decision, patch = {} }: HookAnswer,
  warnings: string[],
): HookResult {
  if (rewake === undefined && (decision === "deny" || Object.keys(patch).length > 0)) {
    warnings.push("The hook is async, so its answer changed nothing. Make it sync if it should.");
  }
  return { outcome: "applied", decision: "none", patch: {}, warnings };
}

function syncResult({ hook, event }: HookCall, given: HookAnswer, warnings: string[]): HookResult {
  const { lapse: _, ...answer } = given;
  const limited = untrustedChange(hook, answer) ?? limitPatch(answer.patch ?? {}, event);
  const rejection = typeof limited === "string" ? limited : undefined;
  const patch = typeof limited === "string" ? {} : { ...limited };
  const isPermission = event.id === "permission.request";
  const decision = stronger(answer.decision ?? "none", isPermission ? permissionDecision(patch.decision) : "none");
  if (decision !== "deny") {
    if (rejection) return { outcome: "rejected", decision: "none", patch, warnings, error: rejection };
    return { ...answer, outcome: "applied", decision, patch, warnings };
  }

  const reason = answer.reason?.trim() || `Denied by hook "${hook.name}".`;
  if (rejection) warnings.push(`The denial stands, and the rest was rejected: ${rejection}.`);
  if (isPermission && answer.decision === "deny") patch.decision = "deny";
  return { ...answer, ...(rejection && { output: {} }), outcome: "denied", decision, reason, patch, warnings };
}

function withoutApproval(result: HookResult, why: string): HookResult {
  const { decision: _, ...patch } = result.patch;
  const warnings = [...result.warnings, `Its "allow" was ignored, because ${why}.`];
  return { ...result, decision: "none", reason: undefined, patch, warnings };
}

/** Turns a hook's answer into its result. A failure is not a denial, unless the rule on lapses makes it one. */
export function enforce(call: HookCall, output: HookOutput, answer: HookAnswer, rules: Rules): HookResult {
  const { hook, event } = call;
  const warnings = [...(output.warnings ?? []), ...(answer.warnings ?? [])];
  const problem = problemOfRun(hook, output, answer, rules.redact);
  const isGuard = hook.mode === "sync";
  const lapse = problem && isGuard ? settleLapse(problem.lapse, rules.settings.fail_closed, event) : undefined;
  if (problem && (problem.warning === undefined || (lapse?.denied && answer.decision !== "deny"))) {
    const { error } = problem;
    const denial = lapse?.denied && ({ decision: "deny", reason: `Hook "${hook.name}" failed: ${error}` } as const);
    return { outcome: "failed", decision: "none", patch: {}, warnings, error, lapse, ...denial };
  }
  if (problem?.warning) warnings.push(problem.warning);
  if (!isGuard) return asyncResult(hook, answer, warnings);

  const { decision, reason } = answer;
  const result = syncResult(call, rules.isFinal ? { decision, reason } : answer, warnings);
  // A hook that denies has done its job, whatever else it missed.
  if (result.decision === "deny") return result;
  result.lapse = lapse ?? sandboxNotice(hook, output);
  if (result.decision !== "allow") return result;
  const unsure = lapse ? "it did not judge the whole call" : rules.isFinal ? "the call had been rewritten" : undefined;
  const why = unsure ?? rules.whyNoApproval(call);
  return why ? withoutApproval(result, why) : result;
}
