import { existsSync, statSync } from "node:fs";
import Database from "libsql";
import { afterAll, afterEach, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createSqliteStore } from "../../runtime-node/index.js";
import { MIGRATIONS, migrate } from "../../src/history/sql-schema.js";
import { createMemoryStore } from "../../src/index.js";
import { startDurableStores } from "../support/durable-store.js";
import { tempFolder } from "../support/folders.js";

const DAY = 86_400_000;
const later = (ms) => vi.useFakeTimers({ now: Date.now() + ms, toFake: ["Date"] });
const run = (id, more = {}) => ({
  id,
  session_id: "s",
  hook_name: "h",
  event: "turn.end",
  outcome: "applied",
  recorded_at: new Date().toISOString(),
  ...more,
});

function sqlite(path = `${tempFolder()}/deep/state.db`) {
  const store = createSqliteStore(path);
  onTestFinished(() => store.close());
  return store;
}

let durable;
beforeAll(async () => {
  durable = await startDurableStores();
});
afterAll(() => durable.stop());
afterEach(() => vi.useRealTimers());

describe.each([
  ["memory", createMemoryStore],
  ["SQLite", () => sqlite()],
  ["Durable Object", () => durable.open()],
])("the %s store", (_name, open) => {
  const ids = async (store, query = {}) =>
    (await store.listRuns({ session: "s", limit: 100, ...query })).runs.map(({ id }) => id).join("");

  test("gives a run back whole", async () => {
    const [store, kept] = [open(), run("a", { session_id: "'; --", patch_applied: { a: [false, "é\0"] } })];
    await store.saveRuns([kept]);
    expect(await store.listRuns({ session: "'; --", limit: 1 })).toEqual({ runs: [kept] });
  });

  test("filters by each field", async () => {
    const store = open();
    const old = new Date(Date.now() - DAY).toISOString();
    await store.saveRuns([
      run("a", { recorded_at: old }),
      run("b", { session_id: "t" }),
      run("c", { event: "turn.start" }),
      run("d", { outcome: "denied", hook_name: "g" }),
    ]);
    const queries = [
      { session: "t" },
      { events: ["turn.start", "Setup"] },
      { outcome: "denied" },
      { hook: "h" },
      { since: Date.now() - DAY / 2 },
    ];
    expect(await Promise.all(queries.map((query) => ids(store, query)))).toEqual(["b", "c", "d", "ac", "cd"]);
  });

  test("pages back from the newest, each page oldest first", async () => {
    const store = open();
    await store.saveRuns([..."abcde"].map((id) => run(id)));
    const { next } = await store.listRuns({ session: "s", limit: 3 });
    expect([await ids(store, { limit: 3 }), await ids(store, { limit: 3, before: next })]).toEqual(["cde", "ab"]);
    expect((await store.listRuns({ session: "s", limit: 2, before: next })).next).toBeUndefined();
  });

  test("shows a stand-in only if its run never ends", async () => {
    const store = open();
    await store.saveRuns([run("a", { outcome: "dropped" }), run("b", { outcome: "dropped" })], Date.now() + DAY);
    await store.saveRuns([run("a")]);
    expect(await ids(store)).toBe("a");
    later(DAY + 1);
    expect([await ids(store), await ids(store, { outcome: "dropped" })]).toEqual(["ba", "b"]);
  });

  test("prunes by count and by age", async () => {
    const store = open();
    await store.saveRuns([..."abcd"].map((id) => run(id)));
    // A store may put pruning off until the session's next write.
    const prune = () =>
      store.prune({ maxRuns: 3, maxAgeMs: DAY, idleMs: DAY }).then(() => store.mark("s", "written", 0));
    await prune();
    expect(await ids(store)).toBe("bcd");
    later(DAY + 1);
    await prune();
    expect(await ids(store)).toBe("");
  });

  test("gives a mark to exactly one of those who race for it, in its own session", async () => {
    const store = open();
    expect((await Promise.all([store.mark("s", "k"), store.mark("s", "k"), store.mark("t", "k")])).sort()).toEqual([
      false,
      true,
      true,
    ]);
  });

  test("clears marks by a prefix that is plain text", async () => {
    const store = open();
    for (const key of ["b", "a%😀1", "ab", "a%😀2"]) await store.mark("s", key);
    await store.unmark("s", "a%😀");
    expect(await store.marks("s", DAY)).toEqual(["b", "ab"]);
  });

  test("lets a mark expire, and forgets an idle session but not a busy one", async () => {
    const store = open();
    for (const session of ["busy", "idle"]) await store.mark(session, "k");
    await store.mark("busy", "brief", 1000);
    later(DAY * 0.6);
    expect(await store.marks("busy", DAY)).toEqual(["k"]);
    later(DAY * 0.6);
    expect([await store.marks("busy", DAY), await store.marks("idle", DAY)]).toEqual([["k"], []]);
    expect(await store.mark("busy", "brief")).toBe(true);
  });

  test("keeps lasting values", async () => {
    const store = open();
    for (const [key, value] of [
      ["a:1", "x"],
      ["a:2", "y"],
      ["b", "z"],
      ["a:1", "w"],
      ["a:2", undefined],
    ])
      await store.setValue(key, value);
    expect(await store.values("a:")).toEqual({ "a:1": "w" });
  });
});

test("a session's Durable Object stores nothing until it is written, and removes itself once all has expired", async () => {
  const store = durable.open();
  await store.prune({ maxRuns: 10, maxAgeMs: 3000, idleMs: 3000 });
  await store.marks("read", DAY);
  await store.saveRuns([run("a")]);
  expect([await store.hasTables("read"), await store.hasTables("s")]).toEqual([false, true]);
  await vi.waitFor(async () => expect(await store.hasTables("s")).toBe(false), { timeout: 30_000, interval: 200 });
  await store.saveRuns([run("b")]);
  expect((await store.listRuns({ session: "s", limit: 5 })).runs).toMatchObject([{ id: "b" }]);
});

describe("the SQLite file", () => {
  test("is made by the first write, for its owner alone", async () => {
    const path = `${tempFolder()}/deep/state.db`;
    const store = sqlite(path);
    await Promise.all([store.values(""), store.marks("s", DAY), store.listRuns({ limit: 1 })]);
    expect(existsSync(path)).toBe(false);
    await store.saveRuns([run("a")]);
    expect([path, `${path}-wal`].map((file) => statSync(file).mode & 0o777)).toEqual([0o600, 0o600]);
  });

  test("is migrated with its rows, all at once or not at all, and refused if it is newer", async () => {
    const path = `${tempFolder()}/state.db`;
    await sqlite(path).saveRuns([run("a")]);
    const database = new Database(path);
    const sql = {
      run: (text, ...values) => database.prepare(text).run(values),
      all: (text, ...values) => database.prepare(text).all(values),
      transaction: (work) => database.transaction(work)(),
    };
    const addsColumn = "ALTER TABLE runs ADD COLUMN note TEXT";
    expect(() => migrate(sql, [...MIGRATIONS, [addsColumn, "NOT SQL"]])).toThrow();
    migrate(sql, [...MIGRATIONS, [addsColumn]]);
    expect(sql.all("SELECT id, note FROM runs")).toEqual([{ id: "a", note: null }]);
    database.close();
    await expect(sqlite(path).listRuns({ limit: 1 })).rejects.toThrow(/upgrade skillrig/);
  });
});
