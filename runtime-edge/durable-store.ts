import type { Retention, Store } from "../src/history/store.js";
import type { StoreCall } from "./durable-object.js";

/** The part of a Durable Object binding that the store uses. */
export interface DurableNamespace<Id = unknown> {
  idFromName(name: string): Id;
  get(id: Id): { fetch(url: string, init: RequestInit): Promise<Response> };
}

/** The average pause before each retry. */
const RETRY_PAUSES_MS = [20, 80, 200];

/**
 * How long a write that can remove something may be under way. By then the runtime has given up on it, and if it still
 * arrived, it could undo a later write, such as a new activation.
 */
const WRITE_LIFETIME_MS = 2000;

/** Cloudflare sets these fields on its own errors. A retry would add to the load of an overloaded object. */
function isRetryable(error: unknown): boolean {
  const { retryable, overloaded } = Object(error);
  return retryable === true && overloaded !== true;
}

async function sendOnce<T>(namespace: DurableNamespace, name: string, call: StoreCall): Promise<T> {
  // A stub is valid only in the request that created it, and only until its first error, so each attempt has its own.
  const response = await namespace
    .get(namespace.idFromName(name))
    .fetch("https://store/", { method: "POST", body: JSON.stringify(call) });
  const { value, error } = (await response.json()) as { value: T; error?: string };
  if (error !== undefined || !response.ok) throw new Error(error ?? `it answered with status ${response.status}`);
  return value;
}

/**
 * Creates a store with one `SkillrigStore` object for each session, so that sessions never wait for each other, and one
 * more for the values that belong to no session. Runs can therefore be listed only by session, and `history.max_runs`
 * applies to each session separately.
 */
export function createDurableStore(namespace: DurableNamespace): Store {
  let retention: Retention | undefined;
  const send = async <T>(name: string, call: StoreCall, afterRetry?: T): Promise<T> => {
    for (let retries = 0; ; retries++) {
      try {
        const value = await sendOnce<T>(namespace, name, call);
        return retries > 0 ? (afterRetry ?? value) : value;
      } catch (error) {
        const pauseMs = RETRY_PAUSES_MS[retries];
        if (pauseMs === undefined || !isRetryable(error)) throw error;
        await new Promise((resume) => setTimeout(resume, pauseMs * (0.5 + Math.random())));
      }
    }
  };
  const session = (id: string | undefined) => {
    if (id === undefined) throw new Error("a session id is required, because an edge worker stores runs by session");
    return `session:${id}`;
  };
  return {
    async saveRuns(runs, hiddenUntil) {
      const saves = [...new Set(runs.map((run) => run.session_id))].map((id) =>
        send(session(id), {
          method: "saveRuns",
          args: [runs.filter((run) => run.session_id === id), hiddenUntil],
          retention,
        }),
      );
      await Promise.all(saves);
    },
    listRuns: async (query) => send(session(query.session), { method: "listRuns", args: [query] }),
    marks: (...args) => send(session(args[0]), { method: "marks", args }),
    // The attempt that failed may have set the mark, so a retried mark counts as new. At worst a `once` hook runs twice.
    // Otherwise it would wait for its own claim, and a user would not get a message that is shown only once.
    mark: (...args) => send(session(args[0]), { method: "mark", args, retention }, true),
    unmark: (...args) => send(session(args[0]), { method: "unmark", args, expiresAt: Date.now() + WRITE_LIFETIME_MS }),
    values: (...args) => send("catalog", { method: "values", args }),
    setValue: (...args) => send("catalog", { method: "setValue", args, expiresAt: Date.now() + WRITE_LIFETIME_MS }),
    // Each object prunes its own data, using the retention that is sent with its writes.
    async prune(given) {
      retention = given;
    },
  };
}
