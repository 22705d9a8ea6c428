/** Where skills come from, highest precedence first. */
export const SKILL_SOURCES = [
  "managed",
  "extension",
  "workspace",
  "additional",
  "user",
  "personal",
  "project",
  "marketplace",
  "plugin",
  "nested",
  "bundled",
] as const;

/** Where a skill comes from. */
export type SkillSource = (typeof SKILL_SOURCES)[number];
