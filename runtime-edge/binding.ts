/** The binding through which a bundle's worker reaches its store. Deployed workers have these names, so they stay. */
export const STORE_BINDING = "SKILLRIG_STORE";

/** The class of that Durable Object. */
export const STORE_CLASS = "SkillrigStore";
