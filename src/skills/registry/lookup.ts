import { SkillrigError } from "../../base/errors.js";
import { didYouMean } from "../../base/suggest.js";
import type { Skill, SkillSet } from "../skill.js";

interface Index {
  byName: Map<string, Skill>;
  byAlias: Map<string, Skill[]>;
}

const indexes = new WeakMap<SkillSet, Index>();

function indexOf(set: SkillSet): Index {
  let index = indexes.get(set);
  if (index) return index;
  index = { byName: new Map(set.skills.map((skill) => [skill.name, skill])), byAlias: new Map() };
  for (const skill of set.skills) {
    for (const alias of skill.aliases) index.byAlias.set(alias, [...(index.byAlias.get(alias) ?? []), skill]);
  }
  indexes.set(set, index);
  return index;
}

const bare = (typed: string) => String(typed).trim().replace(/^\//, "");

/** Whether a name in a setting refers to this skill. The prefix of the skill's plugin or kit is optional. */
export function answersTo({ name, plugin, kit }: Skill, typed: string): boolean {
  const prefix = plugin?.name ?? kit;
  return name === bare(typed) || (prefix !== undefined && name === `${prefix}:${bare(typed)}`);
}

/** Finds a skill by name, with or without a leading slash. An alias works only if exactly one skill has it. */
export function findSkill(set: SkillSet, typed: string): Skill | undefined {
  const { byName, byAlias } = indexOf(set);
  const all = byAlias.get(bare(typed)) ?? [];
  const aliased = all.length > 1 ? all.filter(({ enabled }) => enabled) : all;
  return byName.get(bare(typed)) ?? (aliased.length === 1 ? aliased[0] : undefined);
}

/** Like `findSkill`, but throws if there is no such skill. The hint names only skills for which `mayName` is true. */
export function requireSkill(set: SkillSet, typed: string, mayName: (skill: Skill) => boolean): Skill {
  const skill = findSkill(set, typed);
  if (skill) return skill;
  const name = bare(typed).slice(0, 300);
  const namesOf = (skills: readonly Skill[]) => skills.filter(mayName).map((each) => each.name);
  const matches = namesOf(indexOf(set).byAlias.get(name) ?? []);
  if (matches.length > 1) {
    throw new SkillrigError(
      "SKILL_NOT_FOUND",
      `Several skills are called "${name}".`,
      `Name one of: ${matches.join(", ")}.`,
    );
  }
  const folder = `/${name.slice(name.lastIndexOf(":") + 1)}/`;
  const failed = set.diagnostics.some(({ severity, path }) => severity === "error" && path.includes(folder));
  const hint = failed ? "It failed to load: `skillrig check` says why." : didYouMean(name, namesOf(set.skills));
  throw new SkillrigError(
    "SKILL_NOT_FOUND",
    `There is no skill ${JSON.stringify(name)}.`,
    hint ?? "`skillrig list` lists them.",
  );
}
