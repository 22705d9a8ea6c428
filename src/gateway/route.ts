import type * as z from "zod";
import type { JsonObject } from "../base/json.js";
import type { DispatchOptions } from "../dispatch/types.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Identity } from "./access.js";

/** One request, once it has been let in and checked. */
export interface Exchange<Query = unknown, Body = unknown> {
  rig: Runtime;
  identity: Identity;
  request: Request;
  param(name: string): string;
  query: Query;
  body: Body;
  /** What any dispatch that it makes must be given. */
  dispatching: Pick<DispatchOptions, "waitUntil" | "parentDepth">;
  /** Fields for its line in the log. */
  noted: JsonObject;
  /** Headers for its response. */
  headers: Record<string, string>;
}

/** One operation. The router, the checking of requests and `/openapi.json` are all made from these. */
export interface Route<Query = unknown, Body = unknown> {
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** With `{name}` for a parameter. `{path}` may span folders. */
  path: string;
  summary: string;
  /** `caller` by default. */
  access?: "public" | "caller" | "admin";
  /** Set where it runs hooks, and so counts towards `gateway.max_in_flight`. */
  dispatches?: true;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** Absent where the response is not JSON of ours. */
  response?: z.ZodType;
  /** 200 by default. */
  status?: number;
  /** Gives the JSON to send, or a whole `Response`. */
  handle(exchange: Exchange<Query, Body>): unknown;
}

/** Types a route's handler by its schemas. */
export function route<Query, Body>(definition: Route<Query, Body>): Route {
  return definition;
}
