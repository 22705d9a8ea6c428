import type { Overview, SkillSummary } from "../engine/overview.js";

/** The skills that can be used by name, because no other skill shadows them. */
export const unshadowedSkills = ({ skills }: Overview): SkillSummary[] =>
  skills.filter(({ shadowedBy }) => !shadowedBy);
