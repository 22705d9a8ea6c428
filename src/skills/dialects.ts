/** The formats that a SKILL.md can be in. */
export const DIALECTS = ["agh", "skillkit", "marketplace", "claude-code"] as const;

/** The format of a SKILL.md. */
export type Dialect = (typeof DIALECTS)[number];
