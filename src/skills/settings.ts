import * as z from "zod";
import { durationOrNanoseconds } from "../duration.js";
import { closedObject } from "../files/validate.js";

const names = z.array(z.string()).default([]);

const shared = {
  enabled: z.boolean().default(true),
  disabled_skills: names,
  poll_interval: durationOrNanoseconds.prefault("3s"),
  allowed_marketplace_mcp: names,
  allowed_marketplace_hooks: names,
  marketplace: closedObject({ registry: z.string().default("clawhub"), base_url: z.string().optional() }).prefault({}),
};

/** The keys of `[skills]` that AGH's config.toml has too. */
export const AGH_SKILL_KEYS = Object.keys(shared);

/** The `[skills]` table of skillrig.toml. */
export const skillSettings = closedObject({
  ...shared,
  max_depth: z.int().nonnegative().default(4),
  max_candidates: z.int().positive().default(300),
});

/** The `[skills]` table, with its defaults filled in. Durations are in milliseconds. */
export type SkillSettings = z.output<typeof skillSettings>;
