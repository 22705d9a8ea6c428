import { createDurableStore } from "../../runtime-edge/index.js";
import { ROOT } from "./cli.js";
import { bundlePortably } from "./portable.js";
import { startWorkerd } from "./workerd.js";

// The real object, on the clock of the test that calls it, and with a way to count its tables.
const WORKER = `
import { SkillrigStore } from "./runtime-edge/durable-object.ts";
const realNow = Date.now;
export class Store extends SkillrigStore {
  async fetch(request) {
    if (request.method === "GET") return Response.json(this.state.storage.sql.exec("SELECT name FROM sqlite_master WHERE name = 'runs'").toArray());
    const ahead = Number(request.headers.get("x-ahead"));
    Date.now = () => realNow() + ahead;
    return super.fetch(request).finally(() => { Date.now = realNow; });
  }
}
export default {};`;

/** Starts workerd with the store's Durable Object. Each `open` gives a store with objects of its own. */
export async function startDurableStores() {
  const durableObjects = { STORE: { className: "Store", useSQLite: true } };
  const worker = await startWorkerd(await bundlePortably(WORKER, ROOT), {}, { durableObjects });
  const namespace = await worker.getDurableObjectNamespace("STORE");
  const realNow = Date.now;
  let opened = 0;
  const open = () => {
    const prefix = `${++opened} `;
    const stubOf = (name) => namespace.get(namespace.idFromName(prefix + name));
    const store = createDurableStore({
      idFromName: (name) => name,
      get: (name) => ({
        fetch: (url, init) =>
          stubOf(name).fetch(url, { ...init, headers: { "x-ahead": String(Date.now() - realNow()) } }),
      }),
    });
    const hasTables = async (session) =>
      (await (await stubOf(`session:${session}`).fetch("https://store/")).json()).length > 0;
    return { ...store, hasTables };
  };
  return { open, stop: () => worker.dispose() };
}
