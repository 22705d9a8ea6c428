import * as z from "zod";
import { duration } from "../base/duration-schema.js";
import { closedObject } from "../files/validate.js";

/** The `[hooks]` table of skillrig.toml. */
export const hookSettings = closedObject({
  /** Each declaration is validated separately, so that one invalid declaration does not make the whole file invalid. */
  declarations: z.unknown().optional(),
  settings_files: z.array(z.string()).default([]),
  pass_env: z.array(z.string()).default([]),
  allowed_urls: z.array(z.string()).optional(),
  allowed_header_env: z.array(z.string()).optional(),
  fail_closed: z.boolean().default(false),
  output_cap: z.int().positive().default(8192),
  async_workers: z.int().positive().default(4),
  async_queue: z.int().nonnegative().default(64),
  drain_timeout: duration.prefault("10s"),
});

/** The `[hooks]` table, with its defaults filled in. Durations are in milliseconds. */
export type HookSettings = z.output<typeof hookSettings>;
