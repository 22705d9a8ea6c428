import * as z from "zod";
import type { JsonObject } from "../base/json.js";
import { VERSION } from "../base/version.js";
import type { Route } from "./route.js";
import { error } from "./schemas.js";

/** Converts a schema to JSON Schema, for a request (`input`) or a response (`output`). */
export function jsonSchema(schema: z.ZodType, io: "input" | "output") {
  const { $schema: _, ...converted } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return converted;
}

const json = (schema: object) => ({ content: { "application/json": { schema } } });

function operationOf({ path, summary, access = "caller", query, body, response, status = 200 }: Route): JsonObject {
  const inPath = [...path.matchAll(/\{(\w+)\}/g)].map(([, name]) => ({
    name,
    in: "path",
    required: true,
    schema: { type: "string" },
  }));
  const { properties = {}, required = [] } = query ? jsonSchema(query, "input") : {};
  const inQuery = Object.entries(properties).map(([name, schema]) => ({
    name,
    in: "query",
    required: required.includes(name),
    schema,
  }));
  return {
    summary,
    security: access === "public" ? [] : [{ [access]: [] }],
    parameters: [...inPath, ...inQuery],
    ...(body && { requestBody: json(jsonSchema(body, "input")) }),
    responses: {
      [status]: { description: "The request succeeded.", ...(response && json(jsonSchema(response, "output"))) },
      default: { description: "The request failed.", ...json({ $ref: "#/components/schemas/Error" }) },
    },
  };
}

/** The OpenAPI 3.1 description of the routes, from the schemas that check their requests. */
export function openApi(routes: readonly Route[]): JsonObject {
  const paths: Record<string, JsonObject> = {};
  for (const each of routes) paths[each.path] = { ...paths[each.path], [each.method.toLowerCase()]: operationOf(each) };
  const bearer = (description: string) => ({ type: "http", scheme: "bearer", description });
  return {
    openapi: "3.1.0",
    info: { title: "skillrig gateway", version: VERSION },
    paths,
    components: {
      schemas: { Error: jsonSchema(error, "output") },
      securitySchemes: { caller: bearer("Any of the gateway's tokens."), admin: bearer("SKILLRIG_ADMIN_TOKEN.") },
    },
  };
}
