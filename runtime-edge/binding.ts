/** The name of the Durable Object binding for a bundle's store. Deployed workers use it, so it must not change. */
export const STORE_BINDING = "SKILLRIG_STORE";

/** The class name of that Durable Object. It must not change either. */
export const STORE_CLASS = "SkillrigStore";
