import type { JsonObject } from "../base/json.js";
import { type Decision, stronger } from "../events/decision.js";
import type { HookEvent } from "../events/hook-event.js";
import { TRUNCATION_MARKER } from "../execution/capture.js";
import type { Outcome } from "../history/run-record.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { excerpt } from "../protocols/answer.js";
import type { HookAnswer, HookOutput } from "../protocols/protocol.js";
import type { HookCall } from "./handlers/call.js";
import { limitPatch, permissionDecision } from "./patch-limits.js";

/** How much of a failed hook's stderr is kept: its end, where the cause usually is. */
const STDERR_TAIL = 1000;

/** What a hook's answer comes to, once the rules have been applied to it. */
export interface HookResult extends Omit<HookAnswer, "failure" | "evidence"> {
  outcome: Outcome;
  decision: Decision;
  /** The fields to write. */
  patch: JsonObject;
  warnings: string[];
  error?: string;
}

/** What a ruling depends on besides the run. */
interface Rules {
  settings: { fail_closed: boolean };
  redact(text: string): string;
}

/** A denial keeps a stopping agent working. Doing that once reports a broken hook; doing it again would never end. */
function isFailClosed({ payload }: HookEvent, { settings }: Rules): boolean {
  return settings.fail_closed && payload.stop_hook_active !== true;
}

function failed(
  { hook, event }: HookCall,
  failure: string,
  { stderr, stderrEnd }: HookOutput,
  rules: Rules,
  warnings: string[],
): HookResult {
  const said = rules
    .redact(stderrEnd === undefined ? stderr : stderr.slice(0, -TRUNCATION_MARKER.length) + stderrEnd)
    .trim();
  const tail = said.length > STDERR_TAIL ? `${TRUNCATION_MARKER} ${said.slice(-STDERR_TAIL)}` : said;
  const error = rules.redact(failure) + (tail && `; stderr: ${tail}`);
  const blocks = hook.mode === "sync" && (hook.required || isFailClosed(event, rules));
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
function overreach({ origin }: HookDeclaration, { decision, patch, output }: HookAnswer): string | undefined {
  const changes = Object.keys({ ...patch, ...output }).length > 0;
  return origin.untrusted && (decision === "allow" || changes)
    ? "a hook of an untrusted workspace can only object"
    : undefined;
}

/** Applies the rules on failure, async hooks and guards to what a hook answered. */
export function enforce(call: HookCall, output: HookOutput, answer: HookAnswer, rules: Rules): HookResult {
  const { hook, event } = call;
  const warnings = [...(output.warnings ?? []), ...(answer.warnings ?? [])];
  const lacks = output.missing?.length ? `needs ${output.missing.join(", ")}, which the sandbox lacks` : undefined;
  if (answer.failure) {
    const quoted = answer.evidence ? `: ${excerpt(rules.redact(answer.evidence))}` : "";
    return failed(call, [answer.failure + quoted, lacks].filter(Boolean).join("; it "), output, rules, warnings);
  }
  if (lacks && (hook.required || isFailClosed(event, rules))) return failed(call, lacks, output, rules, warnings);
  if (lacks) warnings.push(`It ${lacks}.`);

  if (hook.mode === "async") {
    if (hook.rewake === undefined && (answer.decision === "deny" || Object.keys(answer.patch ?? {}).length > 0)) {
      warnings.push("The hook is async, so its answer changed nothing. Make it sync if it should.");
    }
    return { outcome: "applied", decision: "none", patch: {}, warnings };
  }

  const limited = overreach(hook, answer) ?? limitPatch(answer.patch ?? {}, event);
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
