import { openApi } from "../openapi.js";
import { type Route, route } from "../route.js";
import { object } from "../schemas.js";
import { agentRoutes } from "./agents.js";
import { healthRoute } from "./health.js";
import { hookRoutes } from "./hooks.js";
import { mcpRoutes } from "./mcp.js";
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
  ...mcpRoutes,
];
