import { messageOf } from "../src/base/errors.js";
import { timestamp } from "../src/base/timestamp.js";
import { createGateway, type Gateway, type GatewayOptions } from "../src/gateway/app.js";
import { discardBody } from "../src/gateway/body.js";
import { createMemoryStore } from "../src/history/memory-store.js";
import type { Store } from "../src/history/store.js";
import type { Runtime } from "../src/runtime/runtime.js";
import { createEdgeRuntime, type EdgeRuntime, type EdgeRuntimeOptions } from "./runtime.js";

/** What the platform passes to a worker: variables, secrets and bindings. */
export type EdgeEnv = Readonly<Record<string, unknown>>;

/** The options of an edge gateway. */
export interface EdgeOptions extends EdgeRuntimeOptions, Pick<GatewayOptions, "log"> {
  /** Creates the store. The default store is in memory: each instance has its own, and loses it when it stops. */
  store?(env: EdgeEnv): Store;
}

/** A worker. If the platform passes no `env` to `fetch`, put the tokens in the `env` option. */
export interface EdgeHandler {
  fetch(request: Request, env?: EdgeEnv, host?: Parameters<Gateway>[1]): Promise<Response>;
}

/** `waitUntil` ends after 30 seconds. */
const LINGER_SECONDS = 25;

const isStoreFailing = (rig: Runtime) => rig.health().store !== undefined;

/**
 * A worker drops a request's timers when the request ends, including the timer that retries missed writes. Waiting for
 * this keeps it running, so the writes arrive even if this instance gets no further request.
 */
async function untilStoreIsBack(rig: Runtime): Promise<void> {
  for (let waited = 0; waited < LINGER_SECONDS && isStoreFailing(rig); waited++)
    await new Promise((resume) => setTimeout(resume, 1000));
}

/** The gateway as a `fetch` handler for any edge platform. It loads at the first request, and needs a token. */
export function createEdgeHandler({
  store = createMemoryStore,
  log = (entry) => console.log(JSON.stringify(entry)),
  ...options
}: EdgeOptions): EdgeHandler {
  let ready: (EdgeRuntime & { gateway: Gateway }) | undefined;

  const load = async (bindings: EdgeEnv) => {
    const texts = Object.entries(bindings).filter((entry): entry is [string, string] => typeof entry[1] === "string");
    const env = { ...options.env, ...Object.fromEntries(texts) };
    const onStoreFailure: EdgeOptions["onStoreFailure"] = ({ message }) => log({ time: timestamp(), error: message });
    const runtime = await createEdgeRuntime({ onStoreFailure, ...options, env }, store(bindings));
    return { ...runtime, gateway: createGateway(runtime.rig, { env, log, requireToken: true }) };
  };

  return {
    async fetch(request, bindings = {}, host) {
      try {
        // Requests that arrive together each load a runtime. They share no promise, so none waits for another's I/O.
        const loaded = ready ?? (await load(bindings));
        ready ??= loaded;
        await ready.refreshIfDue(host);
        const response = await ready.gateway(request, host);
        if (host && isStoreFailing(ready.rig)) host.waitUntil(untilStoreIsBack(ready.rig));
        return response;
      } catch (error) {
        log({ time: timestamp(), error: messageOf(error) });
        await discardBody(request);
        return Response.json(
          { error: "The gateway cannot start. Its log has the cause.", code: "NOT_CONFIGURED" },
          { status: 503 },
        );
      }
    },
  };
}
