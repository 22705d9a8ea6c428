import { SkillrigError } from "../../errors.js";
import type { Snapshot } from "../../snapshot.js";
import { SWITCHES } from "../load.js";
import { answersTo, findSkill, requireSkill } from "./lookup.js";

/** The stored key that turns a skill or a whole plugin on and off. A plugin is `name:*`, or `name` if no skill is. */
export function switchFor(
  { fs, skills, settings }: Snapshot,
  typed: string,
  enabling: boolean,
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
    if (enabling && listed.includes(name)) throw inConfig(name);
    return { key: SWITCHES + fs.realPath(plugin.root), name };
  }
  const skill = requireSkill(skills, typed, () => true);
  if (enabling && listed.some((name) => answersTo(skill, name))) throw inConfig(skill.name);
  if (enabling && skill.plugin?.enabled === false) {
    throw refuse(skill.name, "its plugin is disabled", `Enable "${skill.plugin.name}:*" first.`);
  }
  return { key: SWITCHES + skill.realPath, name: skill.name };
}
