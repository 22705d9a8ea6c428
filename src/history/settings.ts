import * as z from "zod";
import { duration } from "../base/duration-schema.js";
import { closedObject } from "../files/validate.js";
import type { Retention } from "./store.js";

/** The `[history]` table of skillrig.toml. */
export const historySettings = closedObject({
  /** 0 keeps none. */
  max_runs: z.int().nonnegative().default(100_000),
  max_age: duration.prefault("720h"),
  session_idle: duration.prefault("24h"),
});

/** The `[history]` table, with its defaults filled in. Durations are in milliseconds. */
export type HistorySettings = z.output<typeof historySettings>;

/** Converts those settings to a store's retention limits. */
export function retentionOf({ max_runs, max_age, session_idle }: HistorySettings): Retention {
  return { maxRuns: max_runs, maxAgeMs: max_age, idleMs: session_idle };
}
