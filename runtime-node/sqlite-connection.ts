import { createRequire } from "node:module";
import { pathToFileURL } from "node:url";
import type Libsql from "libsql";
import { messageOf } from "../src/base/errors.js";
import type { SqlDriver } from "../src/history/sql-schema.js";

/** An open SQLite file. A call that meets another process's lock throws at once. */
export interface Connection extends SqlDriver {
  /** Runs a statement that has no values, without keeping it prepared. */
  exec(sql: string): void;
  close(): void;
}

/** Opens a file that exists. */
export type Connect = (path: string, readOnly: boolean) => Connection;

interface Statement {
  run(...values: (string | number)[]): unknown;
  all(...values: (string | number)[]): unknown[];
}

interface Database {
  exec(sql: string): unknown;
  prepare(sql: string): Statement;
  close(): unknown;
}

interface NodeSqlite {
  DatabaseSync: new (path: string, options: { readOnly: boolean }) => Database;
}

function connectionOf(database: Database): Connection {
  const prepared = new Map<string, Statement>();
  const statement = (sql: string) => {
    const found = prepared.get(sql) ?? database.prepare(sql);
    prepared.set(sql, found);
    return found;
  };
  return {
    exec: (sql) => void database.exec(sql),
    run: (sql, ...values) => void statement(sql).run(...values),
    all: (sql, ...values) => statement(sql).all(...values) as Record<string, unknown>[],
    transaction(work) {
      database.exec("BEGIN IMMEDIATE");
      try {
        const result = work();
        database.exec("COMMIT");
        return result;
      } catch (error) {
        try {
          database.exec("ROLLBACK");
        } catch {
          // After some errors, such as a full disk, SQLite has rolled back already.
        }
        throw error;
      }
    },
    close: () => void database.close(),
  };
}

/** Node 22 warns that the module is experimental when it loads, and agents show a hook's stderr to the user. */
function loadNodeSqlite(): NodeSqlite | undefined {
  const { emitWarning } = process;
  process.emitWarning = () => {};
  try {
    return process.getBuiltinModule?.("node:sqlite") as NodeSqlite | undefined;
  } finally {
    process.emitWarning = emitWarning;
  }
}

/**
 * libsql's `close` keeps the file and its locks until the garbage collector has freed every statement. `DETACH` releases
 * them at once, so the file is attached to an empty database. SQLite finds its tables by itself, but a statement about
 * the schema must name it.
 */
function attach(Library: typeof Libsql, path: string, readOnly: boolean): Database {
  const database = new Library(":memory:");
  const inFile = (sql: string) =>
    sql.replace(/^(CREATE (UNIQUE )?\w+ (IF NOT EXISTS )?|PRAGMA )|(?=\bsqlite_master\b)/, "$&state.");
  try {
    database.prepare("ATTACH ? AS state").run([`${pathToFileURL(path)}?mode=${readOnly ? "ro" : "rw"}`]);
  } catch (error) {
    database.close();
    throw error;
  }
  return {
    exec: (sql) => database.exec(inFile(sql)),
    prepare(sql) {
      const statement = database.prepare(inFile(sql));
      return { run: (...values) => statement.run(values), all: (...values) => statement.all(values) };
    },
    close() {
      try {
        database.exec("DETACH state");
      } catch {
        // A statement that met a lock is still open. The garbage collector then closes the file.
      }
      database.close();
    },
  };
}

/** Loads `node:sqlite` if this Node has it, and otherwise libsql. Both use the same file format. */
export function loadSqlite(): Connect {
  const builtIn = loadNodeSqlite();
  if (builtIn) return (path, readOnly) => connectionOf(new builtIn.DatabaseSync(path, { readOnly }));
  try {
    const Library: typeof Libsql = createRequire(import.meta.url)("libsql");
    return (path, readOnly) => connectionOf(attach(Library, path, readOnly));
  } catch (error) {
    throw new Error(
      `Node ${process.versions.node} has no SQLite, and libsql did not load (${messageOf(error).split("\n")[0]}). ` +
        "Use Node 22.13 or later, or install skillrig again without --omit=optional (libsql has no binary for Windows on ARM)",
    );
  }
}
