import { execFile, spawnSync } from "node:child_process";
import { copyFileSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { expect, onTestFinished, test } from "vitest";
import { createSqliteStore } from "../../runtime-node/sqlite.js";
import { loadSqlite } from "../../runtime-node/sqlite-connection.js";
import { ROOT } from "../support/cli.js";
import { tempFolder } from "../support/folders.js";

const DAY = 86_400_000;
const FIX = /state\.db: .*Move it away, with state\.db-wal and state\.db-shm/;

async function storeWith(...keys) {
  const path = `${tempFolder()}/state.db`;
  const store = createSqliteStore(path);
  onTestFinished(() => store.close());
  for (const key of keys) await store.mark("s", key);
  return { path, store };
}

async function closedFileWith(...keys) {
  const { path, store } = await storeWith(...keys);
  await store.close();
  return path;
}

function lock(path) {
  const other = loadSqlite()(path, false);
  onTestFinished(() => other.close());
  other.exec("BEGIN IMMEDIATE");
  return () => other.exec("COMMIT");
}

const script = (path, body) => [
  "--input-type=module",
  "-e",
  `import { createSqliteStore } from ${JSON.stringify(`${ROOT}dist/node.js`)};
   const store = createSqliteStore(${JSON.stringify(path)}); ${body}; await store.close();`,
];
const marksSeenByAnother = (path) =>
  spawnSync(process.execPath, script(path, `console.log((await store.marks("s", ${DAY})).join())`), {
    encoding: "utf8",
  }).stdout.trim();
const removeLogs = (path) => ["-wal", "-shm"].map((ending) => rmSync(path + ending, { force: true }));

test("while another connection holds the lock, reads are answered, and writes wait and keep their order", async () => {
  const { path, store } = await storeWith("old");
  const release = lock(path);
  const writes = [store.mark("s", "a"), store.unmark("s", "a"), store.mark("s", "b")];
  await sleep(100);
  // With this idle time, the read also tries to write the session's last use.
  expect(await store.marks("s", 9000)).toEqual(["old"]);
  release();
  await Promise.all([...writes, store.mark("s", "c")]);
  expect(await store.marks("s", DAY)).toEqual(["old", "b", "c"]);
});

test("a lock that lasts is named, delays only the first write, and is forgotten once it ends", async () => {
  const { path, store } = await storeWith("old");
  const release = lock(path);
  await expect(store.mark("s", "a")).rejects.toThrow(/state\.db: database is locked\. End the other process/);
  expect(await Promise.race([store.setValue("k", "v").catch(() => "failed"), sleep(0, "waited")])).toBe("failed");
  release();
  await store.mark("s", "b");
  expect(marksSeenByAnother(path)).toBe("old,b");
});

test("processes that start together on a new file all store their writes, and print nothing", async () => {
  const { path, store } = await storeWith();
  const body = 'for (let n = 0; n < 25; n++) await store.mark("s", process.pid + " " + n)';
  const ran = await Promise.all(
    Array.from({ length: 6 }, () => promisify(execFile)(process.execPath, script(path, body))),
  );
  expect(ran.map(({ stderr }) => stderr).join("")).toBe("");
  expect(await store.marks("s", DAY)).toHaveLength(150);
});

test.each([
  ["text", () => Buffer.from("not a database")],
  ["whole pages of text", () => Buffer.alloc(8192, "x")],
  ["a database with overwritten pages", (good) => Buffer.from(good).fill(7, 4096)],
])("a file of %s is reported with its fix and left as it is, and works again once restored", async (_what, spoil) => {
  const { path, store } = await storeWith("old");
  await store.close();
  const good = readFileSync(path);
  writeFileSync(path, spoil(good));
  await expect(store.marks("s", DAY)).rejects.toThrow(FIX);
  await expect(store.setValue("k", "v")).rejects.toThrow(FIX);
  await store.close();
  expect(readFileSync(path).equals(spoil(good))).toBe(true);
  await sleep(20);
  writeFileSync(path, good);
  expect(await store.marks("s", DAY)).toEqual(["old"]);
});

test("a file that is overwritten while it is open is left as it is, and the fix that the error gives works", async () => {
  const { path, store } = await storeWith("old");
  writeFileSync(path, "not a database");
  await expect(store.mark("s", "a")).rejects.toThrow(FIX);
  await store.close();
  expect(readFileSync(path, "utf8")).toBe("not a database");
  rmSync(path);
  removeLogs(path);
  await store.mark("s", "new");
  expect(marksSeenByAnother(path)).toBe("new");
});

test.each([
  ["is deleted", (path) => rmSync(path), "new"],
  ["is emptied", (path) => writeFileSync(path, ""), "new"],
  ["loses its folder", (path) => rmSync(path.replace("/state.db", ""), { recursive: true }), "new"],
  ["loses its log", removeLogs, "old,new"],
  ["is replaced by a rename", (path, backup) => renameSync(backup, path), "backup,new"],
  ["is replaced by a copy", (path, backup) => [removeLogs(path), copyFileSync(backup, path)], "backup,new"],
])("when the open file %s, later writes reach other processes", async (_what, change, seen) => {
  const backup = await closedFileWith("backup");
  const { path, store } = await storeWith("old");
  await store.marks("s", DAY);
  await sleep(20);
  change(path, backup);
  await store.mark("s", "new");
  expect(marksSeenByAnother(path)).toBe(seen);
});

test("a file that is moved away and back loses nothing", async () => {
  const { path, store } = await storeWith("old");
  renameSync(path, `${path}.away`);
  expect(await store.marks("s", DAY)).toEqual([]);
  renameSync(`${path}.away`, path);
  expect(await store.marks("s", DAY)).toEqual(["old"]);
});

test("a write that does not fit fails with its fix, and later reads and writes work", async () => {
  const path = await closedFileWith("old");
  const body = `await store.setValue("k", "x".repeat(4e6)).catch((error) => console.log(error.message));
    await store.mark("s", "new")`;
  const limited = ["-c", 'ulimit -f 1000; exec "$@"', "sh", process.execPath, ...script(path, body)];
  expect(spawnSync("sh", limited, { encoding: "utf8" }).stdout).toMatch(/state\.db: .*free space/);
  expect(marksSeenByAnother(path)).toBe("old,new");
});

test("with no SQLite at all, the error says how to get one", () => {
  const body = `process.getBuiltinModule = () => undefined;
    process.dlopen = () => { throw new Error("no binary"); };
    await store.mark("s", "k").catch((error) => console.log(error.message))`;
  expect(spawnSync(process.execPath, script(`${tempFolder()}/state.db`, body), { encoding: "utf8" }).stdout).toMatch(
    /libsql did not load \(no binary\)\. Use Node 22\.13 or later, or .*--omit=optional/,
  );
});
