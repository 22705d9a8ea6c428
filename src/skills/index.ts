export type { SkillApi } from "./api.js";
export type { Dialect, Plugin, Skill, SkillSource } from "./skill.js";
