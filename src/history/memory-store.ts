import type { RunRecord } from "./run-record.js";
import type { RunQuery, Store } from "./store.js";

interface Kept {
  position: number;
  at: number;
  hiddenUntil: number;
  run: RunRecord;
}

interface Session {
  usedAt: number;
  /** When each mark expires. */
  marks: Map<string, number>;
}

function isWanted({ position, at, hiddenUntil, run }: Kept, query: RunQuery, now: number): boolean {
  return (
    hiddenUntil <= now &&
    (query.session === undefined || run.session_id === query.session) &&
    (query.events === undefined || query.events.includes(run.event)) &&
    (query.outcome === undefined || run.outcome === query.outcome) &&
    (query.hook === undefined || run.hook_name === query.hook) &&
    at >= (query.since ?? 0) &&
    position < (query.before ?? Number.POSITIVE_INFINITY)
  );
}

/** A store that lasts as long as the process. */
export function createMemoryStore(): Store {
  const runs = new Map<string, Kept>();
  const sessions = new Map<string, Session>();
  const values = new Map<string, string>();
  let position = 0;

  return {
    async saveRuns(records, hiddenUntil = 0) {
      for (const run of records) {
        runs.delete(run.id);
        runs.set(run.id, { position: ++position, at: Date.parse(run.recorded_at), hiddenUntil, run: { ...run } });
      }
    },
    async listRuns(query) {
      const now = Date.now();
      const all = [...runs.values()].filter((kept) => isWanted(kept, query, now));
      const page = all.slice(-query.limit);
      return {
        runs: page.map(({ run }) => structuredClone(run)),
        ...(all.length > page.length && { next: page[0]?.position }),
      };
    },
    async marks(id, idleMs) {
      const now = Date.now();
      const session = sessions.get(id);
      if (!session || session.usedAt + idleMs <= now) {
        sessions.delete(id);
        return [];
      }
      session.usedAt = now;
      return [...session.marks].filter(([, expires]) => expires > now).map(([key]) => key);
    },
    async mark(id, key, lifetimeMs = Number.POSITIVE_INFINITY) {
      const now = Date.now();
      const marks = sessions.get(id)?.marks ?? new Map<string, number>();
      if ((marks.get(key) ?? 0) > now) return false;
      marks.delete(key);
      sessions.set(id, { usedAt: now, marks: marks.set(key, now + lifetimeMs) });
      return true;
    },
    async unmark(id, prefix) {
      const marks = sessions.get(id)?.marks;
      for (const key of marks?.keys() ?? []) if (key.startsWith(prefix)) marks?.delete(key);
      if (marks?.size === 0) sessions.delete(id);
    },
    values: async (prefix) => Object.fromEntries([...values].filter(([key]) => key.startsWith(prefix))),
    async setValue(key, value) {
      if (value === undefined) values.delete(key);
      else values.set(key, value);
    },
    async prune({ maxRuns, maxAgeMs, idleMs }) {
      const now = Date.now();
      for (const [id, { at }] of runs) {
        if (runs.size <= maxRuns && at > now - maxAgeMs) break;
        runs.delete(id);
      }
      for (const [id, { usedAt }] of sessions) if (usedAt + idleMs <= now) sessions.delete(id);
    },
  };
}
