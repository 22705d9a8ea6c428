import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { getRequestListener } from "@hono/node-server";
import { MAX_TIMER_MS } from "../../src/base/duration.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import { TOKEN_VARIABLES } from "../../src/base/wire.js";
import { keyringOf } from "../../src/gateway/access.js";
import { createGateway, type Gateway, type GatewayOptions } from "../../src/gateway/app.js";
import type { Runtime } from "../../src/runtime/runtime.js";

/** The address and options of a gateway on Node. */
export interface ServeOptions extends Omit<GatewayOptions, "requireToken"> {
  /** 0 picks a free port. */
  port: number;
  /** `127.0.0.1` by default. */
  host?: string;
}

/** A gateway that is listening. */
export interface Listening {
  url: string;
  /** Stops listening, and resolves once the requests in progress are answered. The runtime stays open. */
  close(): Promise<void>;
}

/**
 * Holds each response until the end of the event loop's turn. A busy server then reads all waiting requests, and writes all
 * their responses, which costs less than changing between the two for each request.
 */
function inBatches(gateway: Gateway) {
  let endOfTurn: Promise<void> | undefined;
  const waitForEnd = () =>
    new Promise<void>((resolve) =>
      setImmediate(() => {
        endOfTurn = undefined;
        resolve();
      }),
    );
  return async (request: Request) => {
    const response = await gateway(request);
    endOfTurn ??= waitForEnd();
    await endOfTurn;
    return response;
  };
}

/** Serves a runtime over HTTP. If no token is set, any host other than loopback is an error. */
export async function serveGateway(
  rig: Runtime,
  { port, host = "127.0.0.1", env = process.env, log }: ServeOptions,
): Promise<Listening> {
  const isLoopback = /^(localhost|127(\.\d{1,3}){3}|::1)$/.test(host);
  if (!isLoopback && keyringOf(env, rig.settings.gateway).length === 0) {
    throw new SkillrigError(
      "INVALID_CONFIG",
      `With no token, the gateway serves loopback only, not ${host}.`,
      `Set ${TOKEN_VARIABLES.caller}.`,
    );
  }
  const gateway = createGateway(rig, { env, log, requireToken: !isLoopback });
  const server = createServer(getRequestListener(inBatches(gateway)));
  // This is longer than the keep-alive timeout of a client or a proxy, so that the server never closes a connection
  // just as a request is sent on it.
  server.keepAliveTimeout = 75_000;
  try {
    await once(server.listen(port, host), "listening");
  } catch (error) {
    throw new SkillrigError("BAD_INPUT", `Cannot listen: ${messageOf(error)}.`, "Choose another --port or --host.");
  }
  return {
    url: `http://${host.includes(":") ? `[${host}]` : host}:${(server.address() as AddressInfo).port}`,
    async close() {
      const sweep = setInterval(() => server.closeIdleConnections(), 20);
      const giveUp = setTimeout(
        () => server.closeAllConnections(),
        Math.min(rig.settings.hooks.drain_timeout + 1000, MAX_TIMER_MS),
      );
      await new Promise((closed) => server.close(closed));
      clearInterval(sweep);
      clearTimeout(giveUp);
    },
  };
}
