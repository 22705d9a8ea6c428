import type { SqlDriver } from "./sql-schema.js";
import type { RunQuery, Store } from "./store.js";

const NEVER = Number.MAX_SAFE_INTEGER;

/** A session's last use is written again only when it is this share of the idle time old, so reads stay reads. */
const TOUCH_AFTER = 1 / 100;

function whereOf({ session, events, outcome, hook, since, before }: RunQuery): [string, (string | number)[]] {
  const tests: [string, ...(string | number | undefined)[]][] = [
    ["hidden_until <= ?", Date.now()],
    ["session = ?", session],
    ["outcome = ?", outcome],
    ["hook = ?", hook],
    // The plus keeps SQLite from choosing the index of times, which would make it sort the whole history.
    ["+at >= ?", since],
    ["position < ?", before],
    ["event IN (SELECT value FROM json_each(?))", events && JSON.stringify(events)],
  ];
  const given = tests.filter((test): test is [string, string | number] => test[1] !== undefined);
  return [given.map(([test]) => test).join(" AND "), given.map(([, value]) => value)];
}

/**
 * The store on any SQLite. `open` gives a database that `migrate` has seen; asked not to create one, it may give
 * `undefined` where there is none yet.
 */
export function createSqlStore(open: { (create: true): SqlDriver; (create: false): SqlDriver | undefined }): Store {
  const forget = (sql: SqlDriver, idleSince: number) => {
    sql.run("DELETE FROM marks WHERE session IN (SELECT id FROM sessions WHERE used_at <= ?)", idleSince);
    sql.run("DELETE FROM sessions WHERE used_at <= ?", idleSince);
  };
  /** Runs one statement in a transaction, so that a lock fails the transaction's start and leaves no statement open. */
  const change = (sql: SqlDriver | undefined, statement: string, ...values: (string | number)[]) =>
    sql?.transaction(() => sql.run(statement, ...values));
  return {
    async saveRuns(runs, hiddenUntil = 0) {
      const sql = open(true);
      const insert = "INSERT OR REPLACE INTO runs VALUES (NULL, ?, ?, ?, ?, ?, ?, ?, ?)";
      sql.transaction(() => {
        for (const run of runs) {
          const { id, session_id = "", event, hook_name, outcome, recorded_at } = run;
          sql.run(
            insert,
            id,
            session_id,
            event,
            hook_name,
            outcome,
            Date.parse(recorded_at),
            hiddenUntil,
            JSON.stringify(run),
          );
        }
      });
    },
    async listRuns(query) {
      const [where, values] = whereOf(query);
      const select = `SELECT position, record FROM runs WHERE ${where} ORDER BY position DESC LIMIT ?`;
      const rows = open(false)?.all(select, ...values, query.limit + 1) ?? [];
      const page = rows.slice(0, query.limit).reverse();
      const runs = page.map(({ record }) => JSON.parse(String(record)));
      return { runs, ...(rows.length > page.length && { next: Number(page[0]?.position) }) };
    },
    async marks(session, idleMs) {
      const sql = open(false);
      const select =
        "SELECT key, expires_at, used_at FROM marks JOIN sessions ON id = session WHERE session = ? ORDER BY marks.rowid";
      const rows = sql?.all(select, session) ?? [];
      if (!sql || !rows[0]) return [];
      const now = Date.now();
      const idle = now - Number(rows[0].used_at);
      if (idle >= idleMs) {
        sql.transaction(() => forget(sql, now - idleMs));
        return [];
      }
      try {
        if (idle > idleMs * TOUCH_AFTER) change(sql, "UPDATE sessions SET used_at = ? WHERE id = ?", now, session);
      } catch {
        // A locked or full database must not hide the marks that it can read. The next read tries again.
      }
      return rows.filter(({ expires_at }) => Number(expires_at) > now).map(({ key }) => String(key));
    },
    async mark(session, key, lifetimeMs) {
      const sql = open(true);
      return sql.transaction(() => {
        const now = Date.now();
        if (
          sql.all("SELECT 1 FROM marks WHERE session = ? AND key = ? AND expires_at > ?", session, key, now).length > 0
        )
          return false;
        sql.run(
          "INSERT OR REPLACE INTO marks VALUES (?, ?, ?)",
          session,
          key,
          lifetimeMs === undefined ? NEVER : now + lifetimeMs,
        );
        sql.run("INSERT OR REPLACE INTO sessions VALUES (?, ?)", session, now);
        return true;
      });
    },
    async unmark(session, prefix) {
      change(
        open(false),
        "DELETE FROM marks WHERE session = ? AND substr(key, 1, length(?)) = ?",
        session,
        prefix,
        prefix,
      );
    },
    async values(prefix) {
      const rows =
        open(false)?.all("SELECT key, value FROM kept WHERE substr(key, 1, length(?)) = ?", prefix, prefix) ?? [];
      return Object.fromEntries(rows.map(({ key, value }) => [key, String(value)]));
    },
    async setValue(key, value) {
      if (value === undefined) change(open(false), "DELETE FROM kept WHERE key = ?", key);
      else change(open(true), "INSERT OR REPLACE INTO kept VALUES (?, ?)", key, value);
    },
    async prune({ maxRuns, maxAgeMs, idleMs }) {
      const sql = open(false);
      sql?.transaction(() => {
        sql.run("DELETE FROM runs WHERE at <= ?", Date.now() - maxAgeMs);
        // Positions only grow, so a short span of them proves that there is nothing to count.
        const span = sql.all("SELECT (SELECT max(position) FROM runs) - (SELECT min(position) FROM runs) AS span")[0]
          ?.span;
        const excess =
          "DELETE FROM runs WHERE position <= (SELECT position FROM runs ORDER BY position DESC LIMIT 1 OFFSET ?)";
        if (Number(span) >= maxRuns) sql.run(excess, maxRuns);
        forget(sql, Date.now() - idleMs);
      });
    },
  };
}
