/** Problems in finding and reading skills. */
export type SkillCode =
  "frontmatter" | "invalid-field" | "missing-name" | "missing-description" | "shadowed" | "scan-limit";
