import { SkillrigError } from "../../base/errors.js";
import { agentSwitch, SWITCHES } from "../load.js";
import { readDisabledByAgent } from "../read/agent-file.js";
import { answersTo, findSkill, requireSkill } from "./lookup.js";
import type { SkillRegistry } from "./registry.js";

/**
 * Returns the store key that enables or disables a skill or a whole plugin. A plugin is written as `name:*`, or as
 * `name` if no skill has that name.
 */
export function switchFor(
  { fs, skills, settings }: SkillRegistry,
  typed: string,
  enabling: boolean,
  agent: string | undefined,
): { key: string; name: string } {
  const refuse = (name: string, why: string, hint: string) =>
    new SkillrigError("SKILL_DISABLED", `"${name}" stays disabled: ${why}.`, hint);
  const inConfig = (name: string) => refuse(name, "skills.disabled_skills lists it", "Remove it from that list.");
  const { disabled_skills: listed } = settings.skills;

  const plugin = skills.plugins.find(
    ({ name }) => `${name}:*` === typed || (name === typed && !findSkill(skills, typed)),
  );
  if (plugin) {
    const name = `${plugin.name}:*`;
    if (agent)
      throw new SkillrigError(
        "BAD_INPUT",
        "A whole plugin cannot be enabled or disabled for one agent.",
        "Name its skills one by one.",
      );
    if (enabling && listed.includes(name)) throw inConfig(name);
    return { key: SWITCHES + fs.realPath(plugin.root), name };
  }
  const skill = requireSkill(skills, typed, () => true);
  if (enabling && listed.some((name) => answersTo(skill, name))) throw inConfig(skill.name);
  if (enabling && skill.plugin?.enabled === false) {
    throw refuse(skill.name, "its plugin is disabled", `Enable "${skill.plugin.name}:*" first.`);
  }
  if (!agent) return { key: SWITCHES + skill.realPath, name: skill.name };
  if (enabling && !skill.enabled)
    throw refuse(skill.name, "it is disabled for every agent", "Enable it with no agent first.");
  if (
    enabling &&
    readDisabledByAgent(fs, skills.agents)
      .get(agent)
      ?.some((name) => answersTo(skill, name))
  ) {
    throw refuse(skill.name, `the AGENT.md of "${agent}" lists it in skills.disabled`, "Remove it from that list.");
  }
  return { key: agentSwitch(agent, skill), name: skill.name };
}
