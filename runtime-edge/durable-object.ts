import { messageOf } from "../src/base/errors.js";
import { migrate, type SqlDriver } from "../src/history/sql-schema.js";
import { createSqlStore } from "../src/history/sql-store.js";
import type { Retention, Store } from "../src/history/store.js";

/** The part of a SQLite Durable Object's state that the store uses. */
export interface DurableState {
  storage: {
    sql: { exec(sql: string, ...values: (string | number)[]): { toArray(): Record<string, unknown>[] } };
    transactionSync<T>(work: () => T): T;
    getAlarm(): Promise<number | null>;
    setAlarm(time: number): Promise<void>;
    deleteAll(): Promise<void>;
  };
}

/** One call of the `Store` port, in the form that is sent to the Durable Object. */
export interface StoreCall {
  method: Exclude<keyof Store, "close" | "prune">;
  args: unknown[];
  /** Is sent with each write to a session, so that the object can prune its own data. */
  retention?: Retention;
  /** If the call arrives after this time, it is refused. */
  expiresAt?: number;
}

const RETENTION = "retention";

/**
 * A Durable Object that holds either one session's runs and marks, or the catalog's stored values, such as which skills
 * are enabled. It uses the same SQL as the store on Node.
 */
export class SkillrigStore {
  #sql: SqlDriver;
  #store: Store;
  #isMigrated = false;
  #writes = 0;
  #storedRetention: string | undefined;

  constructor(private readonly state: DurableState) {
    const all: SqlDriver["all"] = (sql, ...values) => state.storage.sql.exec(sql, ...values).toArray();
    this.#sql = { all, run: all, transaction: (work) => state.storage.transactionSync(work) };
    this.#store = createSqlStore(((create: boolean) => this.#open(create)) as (create: boolean) => SqlDriver);
  }

  async fetch(request: Request): Promise<Response> {
    try {
      const { method, args, retention, expiresAt } = (await request.json()) as StoreCall;
      if (expiresAt !== undefined && Date.now() > expiresAt) throw new Error("the write reached it too late");
      // JSON has turned each absent argument into null.
      const call = this.#store[method] as (...given: unknown[]) => Promise<unknown>;
      const value = await call(...args.map((arg) => arg ?? undefined));
      if (retention) await this.#retain(retention);
      return Response.json({ value });
    } catch (error) {
      return Response.json({ error: messageOf(error) }, { status: 500 });
    }
  }

  /** Prunes a session that is no longer written to, and deletes the object's storage once it is empty. */
  async alarm(): Promise<void> {
    const stored = (await this.#store.values(RETENTION))[RETENTION];
    if (!stored) return;
    const retention: Retention = JSON.parse(stored);
    await this.#store.prune(retention);
    if (this.#sql.all("SELECT 1 FROM runs UNION ALL SELECT 1 FROM marks LIMIT 1").length > 0)
      return this.#scheduleAlarm(retention);
    [this.#isMigrated, this.#storedRetention] = [false, undefined];
    await this.state.storage.deleteAll();
  }

  /** Creates the tables only for a write. An object that was only read stays empty, and so costs nothing. */
  #open(create: boolean): SqlDriver | undefined {
    if (this.#isMigrated) return this.#sql;
    if (!create && this.#sql.all("SELECT 1 FROM sqlite_master WHERE name = 'schema_version'").length === 0)
      return undefined;
    migrate(this.#sql);
    this.#isMigrated = true;
    return this.#sql;
  }

  async #retain(retention: Retention): Promise<void> {
    const text = JSON.stringify(retention);
    const isNew = text !== this.#storedRetention;
    if (isNew || ++this.#writes > retention.maxRuns / 100) {
      this.#writes = 0;
      await this.#store.prune(retention);
    }
    if (!isNew) return;
    this.#storedRetention = text;
    await this.#store.setValue(RETENTION, text);
    if ((await this.state.storage.getAlarm()) === null) await this.#scheduleAlarm(retention);
  }

  #scheduleAlarm({ idleMs, maxAgeMs }: Retention): Promise<void> {
    return this.state.storage.setAlarm(Date.now() + Math.max(Math.min(idleMs, maxAgeMs), 1000));
  }
}
