import * as z from "zod";
import type { JsonObject } from "../../base/json.js";
import type { Decision } from "../../events/decision.js";
import type { HookEvent } from "../../events/hook-event.js";
import { check, formatFaults } from "../../files/validate.js";
import { objectionIn, reasonIn, withUnknownKeys } from "../objection.js";
import type { HookAnswer } from "../protocol.js";
import { claudeMappingOf } from "./mapping.js";

const text = z.string().nullish();
const input = z.looseObject({}).nullish();

const answerSchema = z.looseObject({
  continue: z.boolean().nullish(),
  stopReason: text,
  systemMessage: text,
  terminalSequence: text,
  suppressOutput: z.boolean().nullish(),
  decision: z.enum(["approve", "block"]).nullish(),
  reason: text,
  hookSpecificOutput: z
    .looseObject({
      hookEventName: z.string(),
      additionalContext: text,
      permissionDecision: z.enum(["allow", "deny", "ask", "defer"]).nullish(),
      permissionDecisionReason: text,
      updatedInput: input,
      decision: z.looseObject({ behavior: z.enum(["allow", "deny"]), message: text, updatedInput: input }).nullish(),
      action: z.enum(["accept", "decline", "cancel"]).nullish(),
    })
    .nullish(),
});

type Answer = z.output<typeof answerSchema>;
type Mapping = ReturnType<typeof claudeMappingOf>;

/** Only a request for permission can be passed on to the user. */
function objectionTo(answer: JsonObject, { refuses }: Mapping): "deny" | "ask" | undefined {
  const objection = objectionIn(answer);
  return objection === "ask" && !refuses?.includes("permission") ? undefined : objection;
}

/** The decision in a valid answer. Only the forms that this event supports are read. */
function decisionOf({ decision, hookSpecificOutput: specific }: Answer, { name, refuses = [] }: Mapping): Decision {
  if (refuses.includes("decision") && decision === "block") return "deny";
  if (refuses.includes("behavior") && specific?.decision) return specific.decision.behavior;
  if (refuses.includes("action") && specific?.action) return specific.action === "accept" ? "allow" : "deny";
  if (!refuses.includes("permission")) return "none";
  const given = specific?.permissionDecision ?? (decision === "approve" ? "allow" : "none");
  // The user cannot be asked about a command in a skill's body, and only a tool call can be deferred.
  if (name === "PreSkillShellCommand" && (given === "ask" || given === "defer")) return "deny";
  return given === "defer" && name !== "PreToolUse" ? "ask" : given;
}

function effectsOf(answer: Answer, mapping: Mapping, decision: Decision): HookAnswer {
  const specific: JsonObject = { ...answer.hookSpecificOutput, ...answer.hookSpecificOutput?.decision };
  const given = (key: string) => specific[key] !== undefined && specific[key] !== null;
  const updates = Object.entries(mapping.updates ?? {}).filter(([key]) => given(key));
  const patch = Object.fromEntries(updates.map(([key, field]) => [field, specific[key]]));
  if (mapping.refuses?.includes("behavior") && decision !== "none") patch.decision = decision;
  const output = Object.fromEntries((mapping.passes ?? []).filter(given).map((key) => [key, specific[key]]));
  if (answer.terminalSequence) output.terminalSequence = answer.terminalSequence;

  const context = answer.hookSpecificOutput?.additionalContext;
  const warnings =
    context && !mapping.context ? [`${mapping.name} does not support additionalContext, so it was ignored.`] : [];
  if ("additionalContext" in answer) warnings.push("additionalContext is read only inside hookSpecificOutput.");
  return {
    patch,
    output,
    context: context && mapping.context ? [context] : [],
    message: answer.systemMessage ?? undefined,
    warnings,
  };
}

function readKnownKeys(raw: JsonObject, mapping: Mapping): HookAnswer {
  const reason = reasonIn(raw);
  const { value: answer, faults } = check(answerSchema, raw);
  const named = answer?.hookSpecificOutput?.hookEventName;
  if (!answer || (named !== undefined && named !== mapping.name)) {
    const problem = answer ? `Its hookEventName is "${named}" and not "${mapping.name}".` : formatFaults(faults);
    const halts = raw.continue === false && !mapping.continues;
    const decision = mapping.refuses && (halts ? "deny" : objectionTo(raw, mapping));
    if (!decision) return { failure: `returned an answer that is not valid. ${problem}` };
    return {
      decision,
      reason,
      warnings: [`Its "${decision}" was applied, but Claude Code would ignore it. ${problem}`],
    };
  }

  let decision = decisionOf(answer, mapping);
  const warnings: string[] = [];
  const objection = objectionTo(raw, mapping);
  if (objection && objection !== decision && decision !== "deny" && (objection === "deny" || decision !== "defer")) {
    if (mapping.refuses) decision = objection;
    warnings.push(
      mapping.refuses
        ? `Its "${objection}" was applied, but it is not in the format that ${mapping.name} expects.`
        : `${mapping.name} cannot be denied.`,
    );
  }
  const effects = effectsOf(answer, mapping, decision);
  const combined = { ...effects, decision, reason, warnings: [...warnings, ...(effects.warnings ?? [])] };
  if (answer.continue !== false) return combined;
  // `continue: false` overrides the decision. It denies an action that has not happened yet, and it allows an agent
  // that is about to stop to do so.
  const halt = answer.stopReason ?? "";
  return {
    ...combined,
    halt,
    decision: mapping.refuses && !mapping.continues ? "deny" : "none",
    reason: halt || reason,
  };
}

/**
 * Reads a hook's JSON as an answer. A clear "deny" or "ask" is accepted in any format. Everything else must be in the
 * format that Claude Code defines.
 */
export function readAnswer(raw: JsonObject, event: HookEvent): HookAnswer {
  const mapping = claudeMappingOf(event);
  return withUnknownKeys(readKnownKeys(raw, mapping), raw, {
    knows: (key) => Object.hasOwn(answerSchema.shape, key),
    denial: mapping.refuses && '{"decision": "block", "reason": "..."}',
    payload: event.payload,
  });
}
