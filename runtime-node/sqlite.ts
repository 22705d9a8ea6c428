import type { SqlDriver } from "../src/history/sql-schema.js";
import { createSqlStore } from "../src/history/sql-store.js";
import type { Store } from "../src/history/store.js";
import { isLocked, SqliteFile } from "./sqlite-file.js";

/** How long calls wait for one lock. It is less than the runtime's deadline, so that the error can name the cause. */
const LOCK_WAIT_MS = 1500;
const LONGEST_PAUSE_MS = 16;
/** A lock that was last seen longer ago than this counts as a new one. */
const LOCK_MEMORY_MS = 2000;

/**
 * Returns a function that retries a call while the file is locked. SQLite's own busy timeout would block the thread.
 * Its calls share one allowance, so a lock that lasts delays only the first of them.
 */
function retrier(file: SqliteFile) {
  let waitedMs = 0;
  let seenAt = 0;
  return async <T>(call: () => Promise<T>): Promise<T> => {
    if (performance.now() - seenAt > LOCK_MEMORY_MS) waitedMs = 0;
    for (let longestMs = 2; ; longestMs = Math.min(longestMs * 2, LONGEST_PAUSE_MS)) {
      try {
        const result = await call();
        waitedMs = 0;
        return result;
      } catch (error) {
        if (!isLocked(error)) throw file.failed(error);
        seenAt = performance.now();
        if (waitedMs >= LOCK_WAIT_MS) throw file.failed(error);
      }
      // The pause is random, so that processes which started together do not meet again.
      const pauseMs = Math.ceil(Math.random() * longestMs);
      const until = waitedMs + pauseMs;
      await new Promise((resume) => setTimeout(resume, pauseMs));
      // Reads pause side by side, and their pauses must not add up.
      waitedMs = Math.max(waitedMs, until);
    }
  };
}

/** A store in a SQLite file, which several processes may share. The first write creates the file, and only its owner can access it. */
export function createSqliteStore(path: string): Store {
  const file = new SqliteFile(path);
  const store = createSqlStore(((create: boolean) => file.open(create)) as (create: boolean) => SqlDriver);
  // Another process's write does not block a read, so reads do not queue behind the writes that wait for it.
  const [read, retryWrite] = [retrier(file), retrier(file)];
  let lastWrite: Promise<unknown> = Promise.resolve();
  const write = <T>(call: () => Promise<T>): Promise<T> => {
    const result = lastWrite.then(() => retryWrite(call));
    lastWrite = result.catch(() => {});
    return result;
  };
  return {
    listRuns: (...args) => read(() => store.listRuns(...args)),
    marks: (...args) => read(() => store.marks(...args)),
    values: (...args) => read(() => store.values(...args)),
    saveRuns: (...args) => write(() => store.saveRuns(...args)),
    mark: (...args) => write(() => store.mark(...args)),
    unmark: (...args) => write(() => store.unmark(...args)),
    setValue: (...args) => write(() => store.setValue(...args)),
    prune: (...args) => write(() => store.prune(...args)),
    close: () => write(async () => file.close()),
  };
}
