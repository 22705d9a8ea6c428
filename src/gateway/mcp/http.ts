import {
  createMcpHandler,
  isLegacyRequest,
  WebStandardStreamableHTTPServerTransport,
} from "@modelcontextprotocol/server";
import { isObject } from "../../base/json.js";
import type { Runtime } from "../../runtime/runtime.js";
import { createMcpServer } from "./server.js";
import type { McpCaller } from "./tool.js";

/** The status that proxies log for a request whose caller has disconnected. */
const CLIENT_CLOSED_REQUEST = 499;

/**
 * The SDK sends no response to a cancelled request, but its transport waits for one. The protocol lets a server ignore
 * a cancellation, so those in a batch are left out.
 */
function withoutCancellations(body: unknown): unknown {
  if (!Array.isArray(body)) return body;
  const others = body.filter((each) => !isObject(each) || each.method !== "notifications/cancelled" || "id" in each);
  return others.length > 0 ? others : body;
}

function whenDropped({ signal }: Request): Promise<Response> {
  return new Promise((resolve) => {
    const end = () => resolve(new Response(null, { status: CLIENT_CLOSED_REQUEST }));
    if (signal.aborted) end();
    else signal.addEventListener("abort", end);
  });
}

/** Answers one MCP request with a new, stateless server, so that any gateway instance can handle any request. */
export async function answerMcp(
  rig: Runtime,
  request: Request,
  parsedBody: unknown,
  caller: McpCaller,
): Promise<Response> {
  if (!(await isLegacyRequest(request, parsedBody)))
    return createMcpHandler(() => createMcpServer(rig, caller), { legacy: "reject" }).fetch(request, { parsedBody });
  // The SDK's own handler for revisions before 2026 answers with a stream, and released clients expect JSON.
  const server = createMcpServer(rig, caller);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    const answer = transport.handleRequest(request, { parsedBody: withoutCancellations(parsedBody) });
    return await Promise.race([answer, whenDropped(request)]);
  } finally {
    // This also ends the hooks of a call that is still running.
    await server.close();
  }
}
