import { Server } from "@modelcontextprotocol/sdk/server/index.js";
import {
  CallToolRequestSchema,
  type CallToolResult,
  ErrorCode,
  ListResourcesRequestSchema,
  ListResourceTemplatesRequestSchema,
  ListToolsRequestSchema,
  McpError,
  ReadResourceRequestSchema,
} from "@modelcontextprotocol/sdk/types.js";
import { messageOf, SkillrigError } from "../../base/errors.js";
import { asText, isObject } from "../../base/json.js";
import { VERSION } from "../../base/version.js";
import { check, formatFaults } from "../../files/validate.js";
import type { Runtime } from "../../runtime/runtime.js";
import { describeError } from "../errors.js";
import { jsonSchema } from "../openapi.js";
import { hookTools } from "./hook-tools.js";
import { listResources, RESOURCE_TEMPLATE, readResource, skillTools } from "./skills.js";
import type { McpCaller, Tool } from "./tool.js";

/**
 * Replaces the SDK's default validator, which compiles schemas to code. An edge worker may not do that. The SDK uses
 * the validator only for elicitation, which this server does not support.
 */
const jsonSchemaValidator = {
  getValidator(): never {
    throw new Error("This server does not support elicitation.");
  },
};

function resultOf(answer: unknown): CallToolResult {
  const text = asText(answer);
  return { content: [{ type: "text", text }], ...(isObject(answer) && { structuredContent: answer }) };
}

async function callTool(tool: Tool, input: unknown, rig: Runtime, caller: McpCaller): Promise<CallToolResult> {
  try {
    if (tool.manages && caller.management !== "on")
      throw new SkillrigError("HOOK_APPROVAL_REQUIRED", "Only the admin token can change hooks.");
    const { value, faults } = check(tool.input, input ?? {});
    if (faults.length > 0)
      throw new SkillrigError(tool.manages ? "HOOK_VALIDATION_FAILED" : "BAD_INPUT", formatFaults(faults));
    return resultOf(await tool.call(value, rig, caller));
  } catch (error) {
    return { ...resultOf(describeError(error).body), isError: true };
  }
}

/** An MCP server for one caller: the `Skill` tool, the skills' files, and the tools for hooks. */
export function createMcpServer(rig: Runtime, caller: McpCaller, instructions?: string): Server {
  const capabilities = { tools: { listChanged: true }, resources: { listChanged: true } };
  const server = new Server(
    { name: "skillrig", version: VERSION },
    { capabilities, instructions, jsonSchemaValidator },
  );
  const tools = () => [
    ...skillTools(rig, caller),
    ...hookTools.filter(({ manages }) => !manages || caller.management !== "off"),
  ];

  server.setRequestHandler(ListToolsRequestSchema, () => ({
    tools: tools()
      .filter(({ manages }) => !manages || caller.management === "on")
      .map(({ name, description, input, manages }) => ({
        name,
        description,
        inputSchema: { ...(jsonSchema(input, "input") as object), type: "object" as const },
        annotations: { readOnlyHint: !manages && name !== "Skill", destructiveHint: manages === true },
      })),
  }));
  server.setRequestHandler(CallToolRequestSchema, ({ params }, { signal }) => {
    const tool = tools().find(({ name }) => name === params.name);
    if (tool) return callTool(tool, params.arguments, rig, { ...caller, signal });
    const hint = hookTools.some(({ name }) => name === params.name)
      ? "The operator can turn it on with gateway.mcp_management."
      : undefined;
    return {
      ...resultOf({ error: `There is no tool ${JSON.stringify(params.name)}.`, code: "tool_not_found", hint }),
      isError: true,
    };
  });
  server.setRequestHandler(ListResourcesRequestSchema, ({ params }) => listResources(rig, caller, params?.cursor));
  server.setRequestHandler(ListResourceTemplatesRequestSchema, () => ({
    resourceTemplates: [{ name: "A skill's file", uriTemplate: RESOURCE_TEMPLATE }],
  }));
  server.setRequestHandler(ReadResourceRequestSchema, ({ params }) => {
    try {
      return { contents: [readResource(rig, caller, params.uri)] };
    } catch (error) {
      throw new McpError(ErrorCode.InvalidParams, messageOf(error));
    }
  });
  return server;
}
