import { type BigIntStats, mkdirSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname } from "node:path";
import { messageOf } from "../src/base/errors.js";
import { migrate, type SqlDriver } from "../src/history/sql-schema.js";
import { type Connect, type Connection, loadSqlite } from "./sqlite-connection.js";

/** The size of a SQLite file is always a multiple of this. */
const SMALLEST_PAGE = 512n;
const LOGS = ["-wal", "-shm"];
const LOCKED = /database (table |schema )?is locked|locking protocol/;
const DAMAGED = /not a database|malformed|unsupported file format/;

type Stat = BigIntStats | undefined;

interface Open {
  writer: Connection;
  /** Holds a shared lock. If it closes last, SQLite does not copy its log into the file. */
  reader?: Connection;
  /** The file as it was at the start of the last call. */
  file: Stat;
  /** The log files that the connections use. It is unset until the schema is up to date. */
  logs?: Stat[];
}

const stat = (path: string): Stat => statSync(path, { bigint: true, throwIfNoEntry: false });
const isSameFile = (a: Stat, b: Stat) => a?.ino === b?.ino && a?.dev === b?.dev;
const isUnchanged = (a: Stat, b: Stat) => isSameFile(a, b) && a?.size === b?.size && a?.mtimeNs === b?.mtimeNs;
const hasPartialPage = (file: Stat) => file?.isFile() === true && file.size % SMALLEST_PAGE !== 0n;

/** Whether a call failed only because another connection holds a lock. */
export const isLocked = (error: unknown): boolean => LOCKED.test(messageOf(error));

function createOwnerOnly(path: string): void {
  mkdirSync(dirname(path), { recursive: true, mode: 0o700 });
  try {
    // SQLite gives its log files the mode of this one.
    writeFileSync(path, "", { flag: "wx", mode: 0o600 });
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code !== "EEXIST") throw error;
  }
}

/** Keeps a connection to the file that is at a path now. It follows a replaced file, and leaves a damaged one alone. */
export class SqliteFile {
  #connect: Connect | undefined;
  #open: Open | undefined;
  #damage: { file: Stat; error: unknown } | undefined;

  constructor(private readonly path: string) {}

  /** The database, with its schema up to date. Without `create`, it is `undefined` if there is no file. */
  open(create: boolean): SqlDriver | undefined {
    const file = stat(this.path);
    if (this.#damage && isUnchanged(this.#damage.file, file)) throw this.#damage.error;
    this.#damage = undefined;
    // SQLite would not notice this as long as the pages that it needs are in its log.
    if (hasPartialPage(file)) throw new Error("file is not a database");
    this.#follow(file);
    if (!this.#open && !file && !create) return undefined;
    // SQLite is loaded here, so that a command which stores nothing does not pay for it.
    this.#connect ??= loadSqlite();
    if (!this.#open) {
      createOwnerOnly(this.path);
      this.#open = { file: stat(this.path), writer: this.#connect(this.path, false) };
    }
    const open = this.#open;
    if (!open.logs) {
      open.writer.exec("PRAGMA journal_mode = WAL");
      open.writer.exec("PRAGMA synchronous = NORMAL");
      migrate(open.writer);
      open.reader ??= this.#connect(this.path, true);
      open.reader.exec("SELECT 1 FROM sqlite_master");
      open.logs = LOGS.map((ending) => stat(this.path + ending));
    }
    return open.writer;
  }

  /** Notes that a call failed, and returns an error that names the file and the fix. */
  failed(error: unknown): Error {
    const cause = messageOf(error);
    let fix = "";
    if (DAMAGED.test(cause)) {
      this.#damage = { file: stat(this.path), error };
      this.#disconnect(false);
      const name = basename(this.path);
      fix = `. Move it away, with ${name}-wal and ${name}-shm, to start with an empty history and no active skills`;
    } else if (isLocked(error)) fix = ". End the other process that is writing to it";
    else if (/is full|disk I\/O|ENOSPC|EDQUOT/.test(cause)) fix = ". Check that its disk has free space";
    else if (/readonly|unable to open|EACCES|EROFS/.test(cause)) {
      // SQLite opens a file that it cannot write as read-only, and that connection would stay so.
      this.#disconnect(false);
      fix = ". Check that this user can write to the file and its folder";
    }
    return new Error(`${this.path}: ${cause}${fix}`);
  }

  /** Closes the connection. A later call opens a new one. */
  close(): void {
    if (!this.#open) return;
    const file = stat(this.path);
    if (hasPartialPage(file)) this.#disconnect(false);
    this.#follow(file);
    this.#disconnect(true);
  }

  /** Closes the connection if the file or its log was removed or replaced. It would write where nobody reads. */
  #follow(file: Stat): void {
    const open = this.#open;
    if (!open) return;
    const isReplaced = !isSameFile(open.file, file);
    const isEmptied = open.logs !== undefined && file?.size === 0n;
    const ownLogs = LOGS.filter((ending, at) => open.logs && isSameFile(open.logs[at], stat(this.path + ending)));
    if (!isReplaced && !isEmptied && (!open.logs || ownLogs.length === LOGS.length)) {
      open.file = file;
      return;
    }
    try {
      // This completes the old file, wherever it is now. A file that was overwritten must not get the old log.
      if (isReplaced || isUnchanged(open.file, file)) open.writer.exec("PRAGMA wal_checkpoint(PASSIVE)");
    } catch {
      // The old file is no longer the store, so its faults must not stop the new one from opening.
    }
    // SQLite would apply the old file's log to the new file, and so damage it.
    if (isReplaced || isEmptied) for (const ending of ownLogs) rmSync(this.path + ending, { force: true });
    this.#disconnect(false);
  }

  #disconnect(mayWrite: boolean): void {
    const { reader, writer } = this.#open ?? {};
    this.#open = undefined;
    for (const connection of mayWrite ? [reader, writer] : [writer, reader]) connection?.close();
  }
}
