import { WebStandardStreamableHTTPServerTransport } from "@modelcontextprotocol/sdk/server/webStandardStreamableHttp.js";
import type { Runtime } from "../../runtime/runtime.js";
import { createMcpServer } from "./server.js";
import type { McpCaller } from "./tool.js";

/** Answers one MCP request with a new, stateless server, so that any gateway instance can handle any request. */
export async function answerMcp(
  rig: Runtime,
  request: Request,
  parsedBody: unknown,
  caller: McpCaller,
): Promise<Response> {
  const server = createMcpServer(rig, caller);
  const transport = new WebStandardStreamableHTTPServerTransport({ enableJsonResponse: true });
  await server.connect(transport);
  try {
    return await transport.handleRequest(request, { parsedBody });
  } finally {
    await server.close();
  }
}
