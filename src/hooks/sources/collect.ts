import type { Config } from "../../config/load.js";
import type { Skill, SkillSet } from "../../skills/skill.js";
import type { Dormancy, HookDeclaration } from "../declaration.js";
import { type Declared, joinDeclared } from "./agh.js";
import { readConfigHooks } from "./config.js";

function dormancyOf(skill: Skill): Dormancy | undefined {
  if (!skill.enabled) return { code: "disabled", message: "its skill is disabled" };
  return skill.hooksBlocked
    ? { code: "untrusted", message: `its skill is not trusted: ${skill.hooksBlocked}` }
    : undefined;
}

function asleep(hooks: readonly HookDeclaration[], dormant: Dormancy | undefined): HookDeclaration[] {
  return hooks.map((hook) => (dormant ? { ...hook, dormant } : hook));
}

/** The hooks of every file. Those that must not run are kept, dormant, so that a dispatch can say why. */
export function collectHooks(config: Config, { skills, shadowed }: SkillSet): Declared {
  const hooks = [
    ...skills.flatMap((skill) => asleep(skill.hooks, dormancyOf(skill))),
    ...shadowed.flatMap((skill) => asleep(skill.hooks, { code: "shadowed", message: "its skill is shadowed" })),
  ];
  return joinDeclared([readConfigHooks(config.files), { hooks, diagnostics: [] }]);
}
