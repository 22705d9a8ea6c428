import { type CallToolResult, ProtocolError, ProtocolErrorCode, Server } from "@modelcontextprotocol/server";
import * as z from "zod";
import { messageOf, SkillrigError } from "../../base/errors.js";
import { asText, isObject } from "../../base/json.js";
import { VERSION } from "../../base/version.js";
import { check, formatFaults } from "../../files/validate.js";
import type { Runtime } from "../../runtime/runtime.js";
import { describeError } from "../errors.js";
import { jsonSchema } from "../openapi.js";
import { hookTools } from "./hook-tools.js";
import { getSkillEntry, listResources, listSkillEntries, RESOURCE_TEMPLATES, readResource } from "./resources.js";
import { sharedSkills } from "./shared-skills.js";
import { skillTools } from "./skill-tools.js";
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

/** Runs a lookup. What the caller asked for wrongly becomes the JSON-RPC error for invalid parameters. */
function lookUp<Result>(find: () => Result, uri?: string): Result {
  try {
    return find();
  } catch (error) {
    if (!(error instanceof SkillrigError || error instanceof URIError)) throw error;
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, messageOf(error), uri && { uri });
  }
}

/** The result depends on the caller's scopes, and a reload can change it at any time. */
const UNCACHED = { ttlMs: 0, cacheScope: "private" } as const;

/** An MCP server for one caller: the `Skill` tool, the skills' files, and the tools for hooks. */
export function createMcpServer(rig: Runtime, caller: McpCaller, instructions?: string): Server {
  const lists = { listChanged: caller.isNotified === true };
  const capabilities = { tools: lists, resources: lists, extensions: { "io.modelcontextprotocol/skills": {} } };
  const server = new Server(
    { name: "skillrig", version: VERSION },
    { capabilities, instructions, jsonSchemaValidator },
  );
  const shared = () => sharedSkills(rig, caller);
  const tools = () =>
    [...skillTools(rig, caller), ...hookTools.filter(({ manages }) => !manages || caller.management !== "off")].filter(
      ({ name }) => !caller.onlySkillTool || name === "Skill",
    );

  server.setRequestHandler("tools/list", () => ({
    tools: tools()
      .filter(({ manages }) => !manages || caller.management === "on")
      .map(({ name, description, input, manages }) => ({
        name,
        description,
        inputSchema: { ...(jsonSchema(input, "input") as object), type: "object" as const },
        annotations: { readOnlyHint: !manages && name !== "Skill", destructiveHint: manages === true },
      })),
  }));
  server.setRequestHandler("tools/call", ({ params }, { mcpReq: { signal } }) => {
    const tool = tools().find(({ name }) => name === params.name);
    if (tool) return callTool(tool, params.arguments, rig, { ...caller, signal });
    const hint = hookTools.some(({ name }) => name === params.name)
      ? " The operator can turn it on with gateway.mcp_management."
      : "";
    const message = `There is no tool ${JSON.stringify(params.name)}.${hint}`;
    throw new ProtocolError(ProtocolErrorCode.InvalidParams, message, { code: "tool_not_found" });
  });
  server.setRequestHandler("resources/list", ({ params }) => lookUp(() => listResources(shared(), params?.cursor)));
  server.setRequestHandler("resources/templates/list", () => ({ resourceTemplates: RESOURCE_TEMPLATES }));
  server.setRequestHandler("resources/read", ({ params: { uri } }) =>
    lookUp(() => ({ contents: [readResource(rig, caller, uri)] }), uri),
  );
  server.setRequestHandler("skills/list", { params: z.object({ cursor: z.string().optional() }) }, ({ cursor }) =>
    lookUp(() => ({ ...listSkillEntries(shared(), cursor), ...UNCACHED })),
  );
  server.setRequestHandler("skills/get", { params: z.object({ uri: z.string() }) }, ({ uri }) =>
    lookUp(() => ({ ...getSkillEntry(shared(), uri), ...UNCACHED }), uri),
  );
  return server;
}
