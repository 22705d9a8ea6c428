import { SkillrigError } from "../../base/errors.js";
import { parseToolRule, ruleTouches } from "../../permissions/rule.js";
import type { Skill } from "../skill.js";
import { missingScopes } from "../trust/scopes.js";
import { findSkill } from "./lookup.js";
import type { SkillRegistry } from "./registry.js";

/** The caller that lists or uses a skill. */
export interface Caller {
  /** The caller's scopes. They override the runtime's `scopes`. */
  scopes?: readonly string[];
  /** The AGH agent, whose `skills.disabled` then applies. */
  agent?: string;
  /**
   * For `user`, `user-invocable` applies. For `model`, `disable-model-invocation` and the `Skill(name)` rules apply.
   */
  invokedBy?: "user" | "model" | "host";
}

/** Whether a caller has the scopes that are required to see a skill. */
export function isVisible(skill: Skill, { scopes }: Caller): boolean {
  return missingScopes(skill.fields.requiredScope, scopes).length === 0;
}

/** Whether a skill is enabled, both globally and for the caller's agent. */
export function isEnabledFor({ skills }: SkillRegistry, skill: Skill, { agent }: Caller): boolean {
  const disabled = agent === undefined ? undefined : skills.disabledByAgent.get(agent);
  return skill.enabled && !disabled?.has(skill.name);
}

/**
 * The strongest of the operator's `Skill(name)` rules that matches a model's use of a skill, by its name or an alias.
 */
export function skillPermission({ settings, locations, skills }: SkillRegistry, typed: string, args = "") {
  const skill = findSkill(skills, typed);
  for (const decision of ["deny", "ask", "allow"] as const) {
    const aliases = skill?.aliases.filter((alias) => decision !== "allow" || findSkill(skills, alias) === skill) ?? [];
    const calls = [skill?.name ?? typed, ...aliases].map((name) => ({
      tool_name: "Skill",
      tool_input: { skill: name, args },
    }));
    const rule = settings.skills.permissions[decision].find((text) => {
      const parsed = parseToolRule(text);
      return parsed && calls.some((call) => ruleTouches(parsed, call, locations));
    });
    if (rule) return { decision, reason: `skills.permissions.${decision} has the rule ${rule}.` };
  }
  return undefined;
}

/** Returns the error that explains why a caller may not use a skill, or `undefined` if the caller may use it. */
export function refusalOf(
  registry: SkillRegistry,
  skill: Skill,
  caller: Caller,
  args?: string,
): SkillrigError | undefined {
  const { name, fields } = skill;
  const refuse = (why: string, hint?: string) =>
    new SkillrigError("SKILL_UNAUTHORIZED", `The skill "${name}" ${why}`, hint);
  const missing = missingScopes(fields.requiredScope, caller.scopes);
  if (missing.length > 0)
    return refuse(`is unauthorized for this caller, who lacks the scope ${missing.join(" and ")}.`);
  if (!isEnabledFor(registry, skill, caller)) {
    if (skill.enabled)
      return new SkillrigError("SKILL_DISABLED", `The skill "${name}" is disabled for the agent ${caller.agent}.`);
    return new SkillrigError(
      "SKILL_DISABLED",
      `The skill "${name}" is disabled.`,
      `\`skillrig enable ${name}\` turns it on.`,
    );
  }
  if (caller.invokedBy === "user" && !fields.userInvocable)
    return refuse("cannot be invoked by a user: it has user-invocable: false.");
  if (caller.invokedBy !== "model") return undefined;
  if (!fields.modelInvocable) return refuse("cannot be invoked by the model.", `A user can invoke it with /${name}.`);
  const permission = skillPermission(registry, name, args);
  return permission?.decision === "deny" ? refuse(`is denied: ${permission.reason}`) : undefined;
}
