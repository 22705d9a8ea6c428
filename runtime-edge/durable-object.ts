import { messageOf } from "../src/base/errors.js";
import { migrate, type SqlDriver } from "../src/history/sql-schema.js";
import { createSqlStore } from "../src/history/sql-store.js";
import type { Retention, Store } from "../src/history/store.js";

/** The part of a SQLite Durable Object's state that is used. */
export interface DurableState {
  storage: {
    sql: { exec(sql: string, ...values: (string | number)[]): { toArray(): Record<string, unknown>[] } };
    transactionSync<T>(work: () => T): T;
    getAlarm(): Promise<number | null>;
    setAlarm(time: number): Promise<void>;
    deleteAll(): Promise<void>;
  };
}

/** One call of the `Store` port, as it travels to the object. */
export interface StoreCall {
  method: Exclude<keyof Store, "close" | "prune">;
  args: unknown[];
  /** Goes with a session's writes, so that the object can prune itself. */
  retention?: Retention;
}

const RETENTION = "retention";

/** The Durable Object that holds one session's runs and marks, or the catalog's switches, on the same SQL as Node. */
export class SkillrigStore {
  #sql: SqlDriver;
  #store: Store;
  #isMigrated = false;
  #writes = 0;
  #keptRetention: string | undefined;

  constructor(private readonly state: DurableState) {
    const all: SqlDriver["all"] = (sql, ...values) => state.storage.sql.exec(sql, ...values).toArray();
    this.#sql = { all, run: all, transaction: (work) => state.storage.transactionSync(work) };
    this.#store = createSqlStore(((create: boolean) => this.#open(create)) as (create: boolean) => SqlDriver);
  }

  async fetch(request: Request): Promise<Response> {
    try {
      const { method, args, retention } = (await request.json()) as StoreCall;
      // JSON has turned each absent argument into null.
      const call = this.#store[method] as (...given: unknown[]) => Promise<unknown>;
      const value = await call(...args.map((arg) => arg ?? undefined));
      if (retention) await this.#retain(retention);
      return Response.json({ value });
    } catch (error) {
      return Response.json({ error: messageOf(error) }, { status: 500 });
    }
  }

  /** Prunes a session that nobody writes to any more, and at last removes the object. */
  async alarm(): Promise<void> {
    const kept = (await this.#store.values(RETENTION))[RETENTION];
    if (!kept) return;
    const retention: Retention = JSON.parse(kept);
    await this.#store.prune(retention);
    if (this.#sql.all("SELECT 1 FROM runs UNION ALL SELECT 1 FROM marks LIMIT 1").length > 0)
      return this.#wakeLater(retention);
    [this.#isMigrated, this.#keptRetention] = [false, undefined];
    await this.state.storage.deleteAll();
  }

  /** An object that was only read stays empty, and so costs nothing. */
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
    const isNew = text !== this.#keptRetention;
    if (isNew || ++this.#writes > retention.maxRuns / 100) {
      this.#writes = 0;
      await this.#store.prune(retention);
    }
    if (!isNew) return;
    this.#keptRetention = text;
    await this.#store.setValue(RETENTION, text);
    if ((await this.state.storage.getAlarm()) === null) await this.#wakeLater(retention);
  }

  #wakeLater({ idleMs, maxAgeMs }: Retention): Promise<void> {
    return this.state.storage.setAlarm(Date.now() + Math.max(Math.min(idleMs, maxAgeMs), 1000));
  }
}
