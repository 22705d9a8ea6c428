import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname } from "node:path";
import type Libsql from "libsql";
import { messageOf } from "../src/base/errors.js";
import { migrate, type SqlDriver } from "../src/history/sql-schema.js";
import { createSqlStore } from "../src/history/sql-store.js";
import type { Store } from "../src/history/store.js";

/** How long a call waits for another process's write. */
const BUSY_TIMEOUT_MS = 5000;

function createOwnerOnly(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    // SQLite gives its log files the mode of this one.
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

/**
 * Turns on WAL mode, with retries. If two processes do this on a new file at the same time, SQLite fails one of them at
 * once instead of waiting.
 */
function useWriteAheadLog(database: Libsql.Database): void {
  for (let waited = 0; ; waited += 10) {
    try {
      database.exec("PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL");
      return;
    } catch (error) {
      if (!/locked|busy/i.test(messageOf(error)) || waited >= 1000) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 10);
    }
  }
}

function driverOf(database: Libsql.Database): SqlDriver {
  const prepared = new Map<string, Libsql.Statement<unknown[]>>();
  const statement = (sql: string) =>
    prepared.get(sql) ?? (prepared.set(sql, database.prepare(sql)).get(sql) as Libsql.Statement<unknown[]>);
  const run = (sql: string, ...values: unknown[]) => void statement(sql).run(values);
  return {
    run,
    all: (sql, ...values) => statement(sql).all(values) as Record<string, unknown>[],
    transaction(work) {
      run("BEGIN IMMEDIATE");
      try {
        const result = work();
        run("COMMIT");
        return result;
      } catch (error) {
        if (database.inTransaction) database.exec("ROLLBACK");
        throw error;
      }
    },
  };
}

/** A store in a SQLite file, which several processes may share. The first write creates the file, and only its owner can access it. */
export function createSqliteStore(path: string): Store {
  let database: Libsql.Database | undefined;
  let driver: SqlDriver | undefined;

  const connect = (): SqlDriver => {
    try {
      createOwnerOnly(path);
      // Loaded here, so that a command which stores nothing does not pay for it.
      const Database: typeof Libsql = createRequire(import.meta.url)("libsql");
      database = new Database(path);
      database.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
      useWriteAheadLog(database);
      const opened = driverOf(database);
      migrate(opened);
      return opened;
    } catch (error) {
      disconnect();
      throw new Error(`${path}: ${messageOf(error)}`);
    }
  };
  const disconnect = () => {
    database?.close();
    [database, driver] = [undefined, undefined];
  };
  const open = (create: boolean) => (driver ??= create || existsSync(path) ? connect() : undefined);
  return { ...createSqlStore(open as (create: boolean) => SqlDriver), close: async () => disconnect() };
}
