import { type Context, Hono } from "hono";
import type * as z from "zod";
import { messageOf } from "../base/errors.js";
import type { JsonObject } from "../base/json.js";
import { didYouMean } from "../base/suggest.js";
import { timestamp } from "../base/timestamp.js";
import { DEPTH_HEADER, TOKEN_VARIABLES } from "../base/wire.js";
import { MAX_DEPTH } from "../dispatch/depth.js";
import { check, formatFaults } from "../files/validate.js";
import type { Runtime } from "../runtime/runtime.js";
import { authenticate, holderOf, type Identity, type Keyring, keyringOf } from "./access.js";
import { discardBody, readJson } from "./body.js";
import { CachingRouter } from "./caching-router.js";
import { describeError, HttpError } from "./errors.js";
import type { Exchange, Route } from "./route.js";
import { ROUTES } from "./routes/table.js";

/** The options of a gateway that are not in the `[gateway]` settings. */
export interface GatewayOptions {
  /**
   * The variables that hold the tokens. If no token is set, the gateway serves only loopback callers and refuses admin
   * routes.
   */
  env?: Readonly<Record<string, string | undefined>>;
  /** Rejects every request if no token is set. Required on any host that is not bound to loopback. */
  requireToken?: boolean;
  /** Is called with one log entry for each request. */
  log?(entry: JsonObject): void;
}

/**
 * The gateway, as a `fetch` handler. Pass `host` on a platform that needs `waitUntil` for work that continues after the
 * response.
 */
export type Gateway = (
  request: Request,
  host?: { waitUntil(work: Promise<unknown>): void },
) => Response | Promise<Response>;

type Bindings = { Bindings: { host: Parameters<Gateway>[1] } };
type Trace = Pick<Exchange, "logFields" | "headers">;

const ANONYMOUS: Identity = { name: "anyone", admin: false, scopes: [] };
const PREFLIGHT = {
  "access-control-allow-methods": "GET, POST, PATCH, DELETE",
  "access-control-allow-headers": "authorization, content-type, mcp-protocol-version, mcp-method, mcp-name",
  "access-control-max-age": "600",
};

function validated(schema: z.ZodType, value: unknown, what: string): unknown {
  const result = check(schema, value);
  if (result.faults.length > 0)
    throw new HttpError("BAD_INPUT", `The ${what} is not valid. ${formatFaults(result.faults.slice(0, 10))}`);
  return result.value;
}

/** What each schema makes of an empty query, which most requests have. */
const emptyQueries = new Map<z.ZodType, unknown>();

function queryOf(schema: z.ZodType, { req }: Context): unknown {
  if (req.url.includes("?")) return validated(schema, req.query(), "query");
  if (!emptyQueries.has(schema)) emptyQueries.set(schema, Object.freeze(validated(schema, {}, "query")));
  return emptyQueries.get(schema);
}

function notFound({ request }: Exchange): never {
  const { pathname } = new URL(request.url);
  const hint = didYouMean(
    pathname,
    ROUTES.map(({ path }) => path).filter((path) => path !== pathname),
  );
  throw new HttpError(
    "NOT_FOUND",
    `There is no route ${request.method} ${pathname.slice(0, 200)}.`,
    hint ?? "/openapi.json lists the routes.",
  );
}

/**
 * Serves a runtime over HTTP. Each request is authenticated, authorized, validated, handled and logged, in that order.
 */
export function createGateway(rig: Runtime, { env = {}, requireToken, log }: GatewayOptions = {}): Gateway {
  let known = { settings: rig.settings.gateway, keyring: keyringOf(env, rig.settings.gateway) };
  const keyring = (): Keyring => {
    if (known.settings !== rig.settings.gateway)
      known = { settings: rig.settings.gateway, keyring: keyringOf(env, rig.settings.gateway) };
    return known.keyring;
  };
  rig.checkReloads(({ gateway }) => keyringOf(env, gateway));
  let inFlight = 0;

  const authorize = (request: Request, { access = "caller" }: Route): Identity => {
    const keys = keyring();
    if (keys.length === 0 && requireToken) {
      throw new HttpError(
        "NOT_CONFIGURED",
        "This gateway has no token set, so it rejects every request.",
        `Set ${TOKEN_VARIABLES.caller}.`,
      );
    }
    const identity =
      access === "public" && keys.length > 0
        ? (holderOf(request, keys) ?? ANONYMOUS)
        : authenticate(request, keys, known.settings);
    if (access !== "admin" || identity.admin) return identity;
    const hint = keys.some(({ admin }) => admin)
      ? "Send the admin token."
      : `No admin token is set. Start the gateway with ${TOKEN_VARIABLES.admin}.`;
    throw new HttpError("FORBIDDEN", "Only the admin token can change the catalog.", hint);
  };

  const perform = async (context: Context<Bindings>, route: Route, trace: Trace): Promise<unknown> => {
    const request = context.req.raw;
    const identity = authorize(request, route);
    trace.logFields.caller = identity.name;
    const { host } = context.env;
    const parentDepth = Math.min(Math.max(Math.trunc(Number(request.headers.get(DEPTH_HEADER))) || 0, 0), MAX_DEPTH);
    const waitUntil = host && ((work: Promise<unknown>) => host.waitUntil(work));
    const caller = known.keyring.length > 0 ? { name: identity.name, admin: identity.admin } : undefined;
    const exchange: Exchange = {
      rig,
      identity,
      request,
      param: (name) => context.req.param(name) ?? "",
      query: route.query && queryOf(route.query, context),
      body: undefined,
      dispatchOptions: { parentDepth, waitUntil, caller },
      logFields: trace.logFields,
      headers: trace.headers,
    };
    let isCounted = false;
    try {
      if (route.body) {
        exchange.body = await readJson(request, known.settings.max_body_mib);
        exchange.body = validated(route.body, exchange.body, "body");
      }
      if (route.dispatches && inFlight >= known.settings.max_in_flight) {
        const hint = "Try again shortly, or raise gateway.max_in_flight.";
        throw new HttpError("TOO_MANY_DISPATCHES", `${inFlight} dispatches are running.`, hint, { "retry-after": "1" });
      }
      isCounted = route.dispatches === true;
      if (isCounted) inFlight++;
      return await route.handle(exchange);
    } catch (error) {
      if (!route.recover) throw error;
      return await route.recover(exchange, error);
    } finally {
      if (isCounted) inFlight--;
    }
  };

  const respond = async (context: Context<Bindings>, route: Route): Promise<Response> => {
    const started = performance.now();
    const { method, path } = context.req;
    const trace: Trace = { logFields: {}, headers: {} };
    const { cors_origins } = rig.settings.gateway;
    const origin = cors_origins.length > 0 ? context.req.header("origin") : undefined;
    if (cors_origins.length > 0) trace.headers.vary = "origin";
    const isListed = origin !== undefined && cors_origins.includes(origin);
    if (isListed) trace.headers["access-control-allow-origin"] = origin;

    let [status, answer]: [number, unknown] = [route.status ?? 200, undefined];
    try {
      answer =
        isListed && method === "OPTIONS"
          ? new Response(null, { status: 204, headers: PREFLIGHT })
          : await perform(context, route, trace);
    } catch (error) {
      ({ status, body: answer } = describeError(error));
      if (error instanceof HttpError) Object.assign(trace.headers, error.headers);
      trace.logFields.error = status >= 500 ? messageOf(error) : describeError(error).body.code;
      await discardBody(context.req.raw);
    }
    const ms = Math.round((performance.now() - started) * 100) / 100;
    trace.headers["server-timing"] = `total;dur=${ms}`;
    if (answer instanceof Response) {
      status = answer.status;
      for (const [name, value] of Object.entries(trace.headers)) answer.headers.set(name, value);
    } else trace.headers["content-type"] = "application/json";
    log?.(Object.assign({ time: timestamp(), method, path, status, ms }, trace.logFields));
    return answer instanceof Response
      ? answer
      : new Response(JSON.stringify(answer), { status, headers: trace.headers });
  };

  const app = new Hono<Bindings>({ router: new CachingRouter() });
  for (const route of ROUTES) {
    const pattern = route.path.replace("{path}", ":path{.+}").replace(/\{(\w+)\}/g, ":$1");
    app.on(route.method, pattern, (context) => respond(context, route));
  }
  app.notFound((context) => respond(context, { method: "GET", path: "", summary: "", handle: notFound }));

  return (request, host) => {
    const response = app.fetch(request, { host });
    // If the caller disconnects, the dispatch must still finish, and must then stop counting as in flight.
    host?.waitUntil(Promise.resolve(response));
    return response;
  };
}
