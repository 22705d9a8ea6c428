import { TRUNCATION_MARKER } from "../execution/capture.js";
import type { JsonObject } from "../json.js";
import { excerpt } from "../protocols/answer.js";
import { DECISIONS, type Decision, type Verdict } from "../protocols/protocol.js";
import type { HookDeclaration } from "./declaration.js";
import type { Occurrence } from "./events/occurrence.js";
import { guard, permissionDecision } from "./guards.js";
import type { Ran } from "./run-hook.js";
import type { Outcome } from "./run-record.js";

/** How much of a failed hook's stderr is kept: its end, where the cause usually is. */
const STDERR_TAIL = 1000;

/** What a hook's verdict comes to, once the rules have been applied to it. */
export interface Ruling extends Omit<Verdict, "failure" | "evidence"> {
  outcome: Outcome;
  decision: Decision;
  /** The fields to write. */
  patch: JsonObject;
  warnings: string[];
  error?: string;
}

/** What a ruling depends on besides the run. */
export interface Rules {
  failClosed: boolean;
  redact(text: string): string;
}

/** The stronger of two decisions: deny > defer > ask > allow > none. */
export function stronger(a: Decision, b: Decision): Decision {
  return DECISIONS.indexOf(b) > DECISIONS.indexOf(a) ? b : a;
}

function failed(
  hook: HookDeclaration,
  failure: string,
  { stderr, stderrEnd }: Ran["attempt"],
  rules: Rules,
  warnings: string[],
): Ruling {
  const said = rules
    .redact(stderrEnd === undefined ? stderr : stderr.slice(0, -TRUNCATION_MARKER.length) + stderrEnd)
    .trim();
  const tail = said.length > STDERR_TAIL ? `${TRUNCATION_MARKER} ${said.slice(-STDERR_TAIL)}` : said;
  const error = rules.redact(failure) + (tail && `; stderr: ${tail}`);
  const blocks = hook.mode === "sync" && (hook.required || rules.failClosed);
  if (!blocks) return { outcome: "failed", decision: "none", patch: {}, warnings, error };
  return {
    outcome: "failed",
    decision: "deny",
    reason: `Hook "${hook.name}" failed: ${error}`,
    patch: {},
    warnings,
    error,
  };
}

/** A hook that came with a stranger's workspace may object. Approving a call, or rewriting one that other hooks have passed, is a grant. */
function overreach({ origin }: HookDeclaration, { decision, patch, output }: Verdict): string | undefined {
  const changes = Object.keys({ ...patch, ...output }).length > 0;
  return origin.untrusted && (decision === "allow" || changes)
    ? "a hook of an untrusted workspace can only object"
    : undefined;
}

/** Applies the rules on failure, async hooks and guards to what a hook answered. */
export function judge(hook: HookDeclaration, { attempt, verdict }: Ran, occurrence: Occurrence, rules: Rules): Ruling {
  const warnings = [...(attempt.warnings ?? []), ...(verdict.warnings ?? [])];
  const lacks = attempt.missing?.length ? `needs ${attempt.missing.join(", ")}, which the sandbox lacks` : undefined;
  if (verdict.failure) {
    const quoted = verdict.evidence ? `: ${excerpt(rules.redact(verdict.evidence))}` : "";
    return failed(hook, [verdict.failure + quoted, lacks].filter(Boolean).join("; it "), attempt, rules, warnings);
  }
  if (lacks && (hook.required || rules.failClosed)) return failed(hook, lacks, attempt, rules, warnings);
  if (lacks) warnings.push(`It ${lacks}.`);

  if (hook.mode === "async") {
    if (hook.rewake === undefined && (verdict.decision === "deny" || Object.keys(verdict.patch ?? {}).length > 0)) {
      warnings.push("The hook is async, so its answer changed nothing. Make it sync if it should.");
    }
    return { outcome: "applied", decision: "none", patch: {}, warnings };
  }

  const guarded = overreach(hook, verdict) ?? guard(verdict.patch ?? {}, occurrence);
  const rejection = typeof guarded === "string" ? guarded : undefined;
  const patch = typeof guarded === "string" ? {} : { ...guarded };
  const isPermission = occurrence.event === "permission.request";
  const decision = stronger(verdict.decision ?? "none", isPermission ? permissionDecision(patch.decision) : "none");
  if (decision !== "deny") {
    if (rejection) return { outcome: "rejected", decision: "none", patch, warnings, error: rejection };
    return { ...verdict, outcome: "applied", decision, patch, warnings };
  }

  const reason = verdict.reason?.trim() || `Denied by hook "${hook.name}".`;
  if (rejection) warnings.push(`The denial stands, and the rest was rejected: ${rejection}.`);
  if (isPermission && verdict.decision === "deny") patch.decision = "deny";
  return { ...verdict, ...(rejection && { output: {} }), outcome: "denied", decision, reason, patch, warnings };
}
