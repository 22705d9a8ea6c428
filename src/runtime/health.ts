import type { LoadLapse } from "../dispatch/absent-guards.js";
import type { RecentLapse } from "../dispatch/lapse-reporter.js";
import { publicLapse } from "../dispatch/lapses.js";
import type { Lapse } from "../events/lapse.js";

/** Whether a runtime's guards are all in place. */
export interface Health {
  /** False if a guard may be missing, or if the store is failing. */
  ok: boolean;
  /** The files and folders that may hold guards and did not load. */
  missing: Lapse[];
  /** Settings that cannot take effect, and files whose last good version is still in use. */
  notices: Lapse[];
  /** The guards that did not judge a call in the last five minutes. */
  recent: RecentLapse[];
  /** The store's failure, while it lasts. */
  store?: string;
}

/** Puts together a runtime's health. */
export function healthOf(lapses: readonly LoadLapse[], recent: RecentLapse[], store: string | undefined): Health {
  const missing = lapses.filter(({ onlyTell }) => !onlyTell).map(publicLapse);
  const notices = lapses.filter(({ onlyTell }) => onlyTell).map(publicLapse);
  return {
    ok: missing.length === 0 && store === undefined,
    missing,
    notices,
    recent,
    ...(store !== undefined && { store }),
  };
}
