import type { Decision } from "../events/decision.js";
import { splitPatch } from "../events/patch-calls.js";
import { PATCH_TOOL } from "../events/translated-call.js";
import { type Refusal, refusingRule, skillCalled, type ToolCall, uncoveredBy } from "../permissions/rule.js";
import { refusalOf, skillPermission } from "./registry/access.js";
import { findSkill } from "./registry/lookup.js";
import type { SkillRegistry } from "./registry/registry.js";
import type { Skill, SkillSet } from "./skill.js";

/** The decision of the tool rules about a call. */
export interface ToolVerdict {
  decision: Decision;
  reason?: string;
}

/**
 * What happens to a call that `allowed-tools` does not list: `restrict` denies it, `preapprove` leaves it to the host.
 * `agent` is `preapprove` for an agent that has permissions of its own: no tool rule approves a call.
 */
export type ToolMode = "restrict" | "preapprove" | "agent";

const NO_OBJECTION: ToolVerdict = { decision: "none" };
const withRules = new WeakMap<SkillSet, Map<string, Skill>>();

/** The enabled skills that have tool rules, by name. */
export function skillsWithRules(set: SkillSet): Map<string, Skill> {
  let skills = withRules.get(set);
  if (!skills) {
    const ruled = set.skills.filter(
      ({ enabled, fields }) => enabled && (fields.allowedTools || fields.disallowedTools.length > 0),
    );
    skills = new Map(ruled.map((skill) => [skill.name, skill]));
    withRules.set(set, skills);
  }
  return skills;
}

function judgeSkillCall(registry: SkillRegistry, input: unknown): ToolVerdict | undefined {
  const called = skillCalled(input);
  if (!called) return undefined;
  const skill = findSkill(registry.skills, called.name);
  const refusal = skill && refusalOf(registry, skill, { invokedBy: "model" }, called.args);
  return refusal ? { decision: "deny", reason: refusal.message } : skillPermission(registry, called.name, called.args);
}

function explainFile({ file }: Refusal): string {
  if (!file) return "";
  const verb = file.writes ? "writes" : "reads";
  return file.path === undefined
    ? ` It is not clear which file the command ${verb}. Use an absolute path, with no variables.`
    : ` The command may ${verb.slice(0, -1)} ${file.typed}.`;
}

function judgeByLists(
  { locations }: SkillRegistry,
  active: readonly Skill[],
  call: ToolCall,
  mode: ToolMode,
): ToolVerdict {
  for (const { name, fields } of active) {
    const rule = refusingRule(fields.disallowedTools, call, locations);
    if (!rule) continue;
    const reason = `The skill "${name}" has ${rule.text} in its disallowed-tools.${explainFile(rule)}`;
    return { decision: "deny", reason };
  }
  const listing = active.filter(({ fields }) => fields.allowedTools);
  if (listing.length === 0) return NO_OBJECTION;
  const rulesOf = (skills: Skill[]) => skills.flatMap(({ fields }) => fields.allowedTools ?? []);
  const named = (skills: Skill[]) => skills.map(({ name }) => `"${name}"`).join(", ");
  // An untrusted skill can restrict tool calls, but it cannot approve them.
  const trusted = listing.filter(({ untrusted, hooksBlocked }) => !untrusted && !hooksBlocked);
  const deciding = trusted.length > 0 ? trusted : listing;
  const uncovered = uncoveredBy(rulesOf(deciding), call, locations);
  if (!uncovered && trusted.length > 0) {
    return { decision: "allow", reason: `It is in the allowed-tools of ${named(trusted)}.` };
  }
  if (!uncovered || mode !== "restrict") return NO_OBJECTION;
  const allowed = [...new Set(rulesOf(deciding).map(({ text }) => text))].join(", ") || "nothing";
  const reason = `This use of ${String(call.tool_name)} is not in the allowed-tools of ${named(deciding)}: ${allowed}.`;
  return { decision: "deny", reason: uncovered.part ? `${reason} No rule covers ${uncovered.part}.` : reason };
}

/** A patch is denied if one of its files is, and approved only if all of them are. */
function judgePatch(registry: SkillRegistry, active: readonly Skill[], call: ToolCall, mode?: ToolMode): ToolVerdict {
  const { parts, fault } = splitPatch(call.tool_input, call.cwd);
  // A patch that cannot be read may write any file.
  const calls = [...parts.map((part) => part.call), ...(fault ? [{ tool_name: "Write", tool_input: {} }] : [])];
  const verdicts = calls.map((each) => judgeCall(registry, active, { ...call, ...each, isFromPatch: true }, mode));
  const withDecision = (wanted: Decision) => verdicts.find(({ decision }) => decision === wanted);
  return withDecision("deny") ?? withDecision("none") ?? verdicts[0] ?? NO_OBJECTION;
}

/** Applies the combined tool rules of these skills, and the operator's `Skill(name)` rules, to a call. */
export function judgeCall(
  registry: SkillRegistry,
  active: readonly Skill[],
  call: ToolCall,
  mode?: ToolMode,
): ToolVerdict {
  if (call.tool_name === PATCH_TOOL) return judgePatch(registry, active, call, mode);
  const ofSkill = call.tool_name === "Skill" ? judgeSkillCall(registry, call.tool_input) : undefined;
  if (ofSkill?.decision === "deny") return ofSkill;
  const ofLists = judgeByLists(registry, active, call, registry.settings.skills.allowed_tools ?? mode ?? "restrict");
  const verdict = ofLists.decision === "deny" ? ofLists : (ofSkill ?? ofLists);
  return mode === "agent" && verdict.decision === "allow" ? NO_OBJECTION : verdict;
}

/** Applies the tool rules of the skills named in `inTurn`, or of all skills if it is `undefined`, to a call. */
export function refuseOrApprove(
  registry: SkillRegistry,
  inTurn: readonly string[] | undefined,
  call: ToolCall,
  mode?: ToolMode,
): ToolVerdict {
  const ruled = skillsWithRules(registry.skills);
  const active = inTurn?.flatMap((name) => ruled.get(name) ?? []) ?? [...ruled.values()];
  return judgeCall(registry, active, call, mode);
}
