/** What a host can say about skills, beside the settings. */
export type SkillOptions = Record<never, never>;
