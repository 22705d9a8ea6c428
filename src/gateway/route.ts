import type * as z from "zod";
import type { JsonObject } from "../base/json.js";
import type { DispatchOptions, DispatchResult } from "../dispatch/types.js";
import type { Runtime } from "../runtime/runtime.js";
import type { Identity } from "./access.js";

/** One request, after it has been authorized and validated. */
export interface Exchange<Query = unknown, Body = unknown> {
  rig: Runtime;
  identity: Identity;
  request: Request;
  param(name: string): string;
  query: Query;
  body: Body;
  /** The options that the handler must pass to every dispatch. */
  dispatchOptions: Pick<DispatchOptions, "waitUntil" | "parentDepth" | "caller">;
  /** The handler adds fields here for the request's log entry. */
  logFields: JsonObject;
  /** The handler adds response headers here. */
  headers: Record<string, string>;
}

/** One operation. The router, request validation and `/openapi.json` are all generated from the routes. */
export interface Route<Query = unknown, Body = unknown> {
  method: "GET" | "POST" | "PATCH" | "DELETE";
  /** The path, with `{name}` for a parameter. The parameter `{path}` may contain slashes. */
  path: string;
  summary: string;
  /** `caller` by default. */
  access?: "public" | "caller" | "admin";
  /** Set if the route runs hooks. Its requests then count towards `gateway.max_in_flight`. */
  dispatches?: true;
  query?: z.ZodType<Query>;
  body?: z.ZodType<Body>;
  /** Absent if the response is not JSON that skillrig defines. */
  response?: z.ZodType;
  /** 200 by default. */
  status?: number;
  /** Returns the JSON to send, or a whole `Response`. */
  handle(exchange: Exchange<Query, Body>): unknown;
  /** Answers a known caller's request that was refused or failed, if an error status would not do. It may throw. */
  recover?(exchange: Exchange, error: unknown): unknown;
}

/** Defines a route, and infers the types of its handler from its schemas. */
export function route<Query, Body>(definition: Route<Query, Body>): Route {
  return definition;
}

/** Adds a dispatch's result to the request's log entry. */
export function logDispatch(fields: JsonObject, { event, payload, decision, lapses }: DispatchResult): void {
  fields.event = event;
  fields.session = payload.session_id;
  fields.decision = decision;
  if (lapses) fields.lapses = lapses;
}
