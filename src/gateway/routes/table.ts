import * as z from "zod";
import { HttpError } from "../errors.js";
import { openApi } from "../openapi.js";
import { type Route, route } from "../route.js";
import { object } from "../schemas.js";
import { agentRoutes } from "./agents.js";
import { healthRoute } from "./health.js";
import { hookRoutes } from "./hooks.js";
import { skillRoutes } from "./skills.js";

/** Every route of the gateway. */
export const ROUTES: readonly Route[] = [
  healthRoute,
  route({
    method: "GET",
    path: "/openapi.json",
    summary: "Get this OpenAPI description",
    access: "public",
    response: object,
    handle: () => openApi(ROUTES),
  }),
  ...agentRoutes,
  ...hookRoutes,
  ...skillRoutes,
  route({
    method: "POST",
    path: "/mcp",
    summary: "MCP over streamable HTTP, with no session",
    dispatches: true,
    body: z.unknown(),
    async handle({ rig, request, body, identity, dispatchOptions }) {
      const { answerMcp } = await import("../mcp/http.js");
      const management = rig.settings.gateway.mcp_management ? (identity.admin ? "on" : "unapproved") : "off";
      return answerMcp(rig, request, body, { ...dispatchOptions, scopes: identity.scopes, management });
    },
  }),
  ...(["GET", "DELETE"] as const).map((method) =>
    route({
      method,
      path: "/mcp",
      summary: "Always 405, which tells an MCP client that there is no stream or session",
      handle() {
        throw new HttpError("METHOD_NOT_ALLOWED", "This MCP server has no stream and no session.", undefined, {
          allow: "POST",
        });
      },
    }),
  ),
];
