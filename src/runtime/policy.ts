import type { Policy } from "../dispatch/dispatcher.js";
import { toolCallOf } from "../dispatch/match.js";
import type { HookIndex } from "../hooks/hook-index.js";
import type { HookSettings } from "../hooks/settings.js";
import { isEnabledFor } from "../skills/registry/access.js";
import { findSkill } from "../skills/registry/lookup.js";
import type { SkillRegistry } from "../skills/registry/registry.js";
import { refuseOrApprove, skillsWithRules } from "../skills/tool-gate.js";

/** Builds what the pipeline uses: the loaded hooks, and the skills' tool rules as one of its steps. */
export function createPolicy(
  registry: SkillRegistry & { settings: { hooks: HookSettings } },
  hooks: HookIndex,
  parts: Pick<Policy, "run" | "passedEnv" | "loadLapses">,
): Policy {
  const { fs, locations, settings, skills } = registry;
  const isDisabledFor = (agent: string, name: string) => {
    const skill = findSkill(skills, name);
    return skill !== undefined && !isEnabledFor(registry, skill, { agent });
  };
  const withRules = skillsWithRules(skills);
  return {
    ...parts,
    fs,
    locations,
    hooks,
    settings: settings.hooks,
    usesSessions:
      withRules.size > 0 ||
      hooks.all.some(({ needsActive, once }) => needsActive || once) ||
      parts.loadLapses.some((lapse) => lapse.skills),
    hasToolRules: ({ inTurn, failure }) =>
      inTurn && !failure ? inTurn.some((name) => withRules.has(name)) : withRules.size > 0,
    isDisabledFor: skills.disabledByAgent.size > 0 ? isDisabledFor : undefined,
    toolRules: (event, session, options) =>
      refuseOrApprove(registry, session.inTurn, toolCallOf(event), options.client ? "agent" : options.allowedTools),
  };
}
