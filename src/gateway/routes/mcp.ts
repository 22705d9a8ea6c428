import * as z from "zod";
import type { GatewaySettings } from "../../config/gateway-settings.js";
import { BodyError } from "../body.js";
import { describeError, HttpError } from "../errors.js";
import { parseError } from "../mcp/parse-error.js";
import { type Route, route } from "../route.js";

/** MCP requires this check of every server, whether or not it has a token. A proxy may have changed the scheme. */
function assertKnownOrigin({ headers, url }: Request, { cors_origins }: GatewaySettings): void {
  const origin = headers.get("origin");
  const host = headers.get("host") ?? new URL(url).host;
  if (origin === null || [`http://${host}`, `https://${host}`, ...cors_origins].includes(origin)) return;
  throw new HttpError(
    "FORBIDDEN",
    "The MCP server rejects requests from web pages of other origins.",
    "Add the page's origin to gateway.cors_origins.",
  );
}

/** The routes of the MCP server. The MCP library is loaded on the first request. */
export const mcpRoutes: Route[] = [
  route({
    method: "POST",
    path: "/mcp",
    summary: "MCP over streamable HTTP, with no session",
    dispatches: true,
    body: z.unknown(),
    async handle({ rig, request, body, identity, dispatchOptions }) {
      assertKnownOrigin(request, rig.settings.gateway);
      const { answerMcp } = await import("../mcp/http.js");
      const management = rig.settings.gateway.mcp_management ? (identity.admin ? "on" : "unapproved") : "off";
      return answerMcp(rig, request, body, { ...dispatchOptions, scopes: identity.scopes, management });
    },
    recover({ rig, request }, error) {
      if (!(error instanceof BodyError) || describeError(error).status !== 400) throw error;
      assertKnownOrigin(request, rig.settings.gateway);
      return Response.json(parseError(error.message), { status: 400 });
    },
  }),
  ...(["GET", "DELETE"] as const).map((method) =>
    route({
      method,
      path: "/mcp",
      summary: "Always 405, which tells an MCP client that there is no stream or session",
      handle({ rig, request }) {
        assertKnownOrigin(request, rig.settings.gateway);
        throw new HttpError("METHOD_NOT_ALLOWED", "This MCP server has no stream and no session.", undefined, {
          allow: "POST",
        });
      },
    }),
  ),
];
