import * as z from "zod";
import { duration, durationOrNanoseconds } from "../base/duration-schema.js";
import { closedObject } from "../files/validate.js";
import { parseToolRule } from "../permissions/rule.js";
import { DIALECTS } from "./dialects.js";

const names = z.array(z.string()).default([]);

const skillRules = z
  .array(
    z.string().refine((text) => parseToolRule(text)?.tool === "Skill", {
      error: ({ input }) => `${JSON.stringify(input)} is not a rule about skills.`,
      params: { hint: 'Write "Skill", "Skill(name)" or "Skill(name *)".' },
    }),
  )
  .default([]);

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
  managed_dirs: names,
  additional_dirs: names,
  plugin_dirs: names,
  kit_dirs: names,
  bundled_dirs: names,
  nested: z.boolean().default(true),
  installed_plugins: z.boolean().default(true),
  dialect: z.enum(DIALECTS).optional(),
  dialects: z.record(z.string(), z.enum(DIALECTS)).default({}),
  scanner_allow: names,
  always_active: names,
  allowed_tools: z.enum(["restrict", "preapprove"]).optional(),
  permissions: closedObject({ allow: skillRules, ask: skillRules, deny: skillRules }).prefault({}),
  catalog_budget: z.int().positive().default(15_000),
  inline_commands: z.boolean().default(false),
  inline_timeout: duration.prefault("30s"),
  inline_output_bytes: z.int().positive().default(32_768),
});

/** The `[skills]` table, with its defaults filled in. Durations are in milliseconds. */
export type SkillSettings = z.output<typeof skillSettings>;
