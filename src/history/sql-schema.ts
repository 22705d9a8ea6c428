/** The little of a synchronous SQLite that the store needs. Node's and a Durable Object's both have it. */
export interface SqlDriver {
  /** Runs a statement that returns no rows. */
  run(sql: string, ...values: (string | number)[]): void;
  all(sql: string, ...values: (string | number)[]): Record<string, unknown>[];
  /** Runs `work` with the database to itself, and undoes it if it throws. */
  transaction<T>(work: () => T): T;
}

/** Each entry takes the schema from its index to the next version. A released entry is never edited. */
export const MIGRATIONS: readonly (readonly string[])[] = [
  [
    `CREATE TABLE runs (
      position INTEGER PRIMARY KEY AUTOINCREMENT,
      id TEXT NOT NULL UNIQUE,
      session TEXT NOT NULL,
      event TEXT NOT NULL,
      hook TEXT NOT NULL,
      outcome TEXT NOT NULL,
      at INTEGER NOT NULL,
      hidden_until INTEGER NOT NULL,
      record TEXT NOT NULL
    )`,
    "CREATE INDEX runs_by_session ON runs (session, position)",
    "CREATE INDEX runs_by_time ON runs (at)",
    "CREATE TABLE sessions (id TEXT PRIMARY KEY, used_at INTEGER NOT NULL) WITHOUT ROWID",
    "CREATE TABLE marks (session TEXT NOT NULL, key TEXT NOT NULL, expires_at INTEGER NOT NULL, UNIQUE (session, key))",
    "CREATE TABLE kept (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID",
  ],
];

function versionOf(sql: SqlDriver): number {
  // A Durable Object may not set `PRAGMA user_version`, so the version is a table.
  if (sql.all("SELECT 1 FROM sqlite_master WHERE name = 'schema_version'").length === 0) return 0;
  return Number(sql.all("SELECT max(version) AS version FROM schema_version")[0]?.version ?? 0);
}

/** Brings a database up to date, all at once or not at all. One from a newer skillrig is refused untouched. */
export function migrate(sql: SqlDriver, migrations = MIGRATIONS): void {
  if (versionOf(sql) === migrations.length) return;
  sql.transaction(() => {
    const version = versionOf(sql);
    if (version > migrations.length) {
      throw new Error(
        `its schema is version ${version}, and this skillrig knows up to ${migrations.length}: upgrade skillrig`,
      );
    }
    sql.run("CREATE TABLE IF NOT EXISTS schema_version (version INTEGER PRIMARY KEY)");
    for (const [index, statements] of migrations.entries()) {
      if (index < version) continue;
      for (const statement of statements) sql.run(statement);
      sql.run("INSERT INTO schema_version VALUES (?)", index + 1);
    }
  });
}
