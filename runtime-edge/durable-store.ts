import type { Retention, Store } from "../src/history/store.js";
import type { StoreCall } from "./durable-object.js";

/** The part of a Durable Object binding that the store uses. */
export interface DurableNamespace<Id = unknown> {
  idFromName(name: string): Id;
  get(id: Id): { fetch(url: string, init: RequestInit): Promise<Response> };
}

/**
 * Creates a store with one `SkillrigStore` object for each session, so that sessions never wait for each other, and one
 * more for the values that belong to no session. Runs can therefore be listed only by session, and `history.max_runs`
 * applies to each session separately.
 */
export function createDurableStore(namespace: DurableNamespace): Store {
  let retention: Retention | undefined;
  const send = async <T>(name: string, call: StoreCall): Promise<T> => {
    // A stub is valid only in the request that created it, so stubs are not cached.
    const response = await namespace
      .get(namespace.idFromName(name))
      .fetch("https://store/", { method: "POST", body: JSON.stringify(call) });
    const { value, error } = (await response.json()) as { value: T; error?: string };
    if (error !== undefined) throw new Error(error);
    return value;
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
    mark: (...args) => send(session(args[0]), { method: "mark", args, retention }),
    unmark: (...args) => send(session(args[0]), { method: "unmark", args }),
    values: (...args) => send("catalog", { method: "values", args }),
    setValue: (...args) => send("catalog", { method: "setValue", args }),
    // Each object prunes its own data, using the retention that is sent with its writes.
    async prune(given) {
      retention = given;
    },
  };
}
