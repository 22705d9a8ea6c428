// The entry point `skillrig/ai`, for the Vercel AI SDK.
import { isDeepStrictEqual } from "node:util";
import { asSchema, jsonSchema, type ModelMessage, type Tool, type ToolSet } from "ai";
import { asText } from "../../src/base/json.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { ByCall } from "./by-call.js";
import type { ToolGuardOptions } from "./guard-options.js";
import { ToolGuard } from "./tool-guard.js";

export type { ToolGuardOptions } from "./guard-options.js";
export { ToolDeniedError } from "./tool-guard.js";

type Execute = NonNullable<Tool["execute"]>;
type CallOptions = Parameters<Execute>[1];
type ModelOutput = Awaited<ReturnType<NonNullable<Tool["toModelOutput"]>>>;

/** An approval counts only in the last message. An older one could belong to an earlier call with the same id. */
function isApproved({ toolCallId, messages }: { toolCallId: string; messages: ModelMessage[] }): boolean {
  const last = messages.at(-1);
  if (
    last?.role !== "tool" ||
    last.content.some((part) => part.type === "tool-result" && part.toolCallId === toolCallId)
  )
    return false;
  const granted = last.content.flatMap((part) =>
    part.type === "tool-approval-response" && part.approved ? part.approvalId : [],
  );
  return messages.some(
    ({ role, content }) =>
      role === "assistant" &&
      typeof content !== "string" &&
      content.some(
        (part) =>
          part.type === "tool-approval-request" && part.toolCallId === toolCallId && granted.includes(part.approvalId),
      ),
  );
}

/** A rewritten input must pass the tool's schema, and must come out of it as the guards saw it. */
async function validated(tool: Tool, input: unknown): Promise<unknown> {
  const result = (await asSchema(tool.inputSchema).validate?.(input)) ?? { success: true, value: input };
  return result.success && isDeepStrictEqual(JSON.parse(JSON.stringify(result.value)), input)
    ? result.value
    : undefined;
}

function withContext(output: ModelOutput, text: string | undefined): ModelOutput {
  if (!text || output.type === "execution-denied") return output;
  if (output.type === "content") return { ...output, value: [...output.value, { type: "text", text }] };
  return { type: output.type.startsWith("error") ? "error-text" : "text", value: `${asText(output.value)}\n\n${text}` };
}

const isStream = (value: unknown): value is AsyncIterable<unknown> => Symbol.asyncIterator in Object(value);

async function lastOf(result: unknown): Promise<unknown> {
  if (!isStream(result)) return result;
  let last: unknown;
  for await (last of result);
  return last;
}

function guardTool(guard: ToolGuard, name: string, tool: Tool, execute: Execute): Tool {
  const contexts = new ByCall<string | undefined>();
  const admit = (input: unknown, options: CallOptions) =>
    guard.admit(
      { name, id: options.toolCallId, input, signal: options.abortSignal },
      { isApproved: isApproved(options), accept: (rewritten) => validated(tool, rewritten) },
    );
  const keep = ({ toolCallId }: CallOptions, { output, context }: Awaited<ReturnType<ToolGuard["finish"]>>) => {
    contexts.set(toolCallId, context);
    return output;
  };
  async function once(input: unknown, options: CallOptions) {
    const call = await admit(input, options);
    return keep(options, await guard.run(call, () => lastOf(execute.call(tool, call.input, options))));
  }
  /** The model gets only the last value. The earlier ones are progress for the host. */
  async function* streamed(input: unknown, options: CallOptions) {
    const call = await admit(input, options);
    let last: unknown;
    try {
      for await (last of execute.call(tool, call.input, options)) yield last;
    } catch (error) {
      throw await guard.fail(call, error);
    }
    yield keep(options, await guard.finish(call, last));
  }
  return {
    ...tool,
    execute: execute.constructor.name === "AsyncGeneratorFunction" ? streamed : once,
    async needsApproval(input, options) {
      const ownRule = (each: unknown) =>
        typeof tool.needsApproval === "function" ? tool.needsApproval(each, options) : tool.needsApproval;
      const approved = isApproved(options);
      // The SDK refuses an approved call if its tool no longer needs approval.
      return (await guard.needsApproval({ name, id: options.toolCallId, input }, approved, ownRule)) || approved;
    },
    async toModelOutput(result) {
      const { output, toolCallId } = result;
      const plain: ModelOutput =
        typeof output === "string" ? { type: "text", value: output } : { type: "json", value: output ?? null };
      return withContext((await tool.toModelOutput?.(result)) ?? plain, contexts.get(toolCallId));
    },
  } as Tool;
}

/**
 * Returns the tools with every call going through the hooks, and with the `Skill` tool added. Call it once for each
 * conversation, or pass the conversation's `sessionId`.
 */
export function guardTools<Tools extends ToolSet>(rig: Runtime, tools: Tools, options: ToolGuardOptions = {}): Tools {
  const guard = new ToolGuard(rig, "ai-sdk", options);
  const definition = guard.skillTool();
  const skill: Tool | undefined = definition && {
    description: definition.description,
    inputSchema: jsonSchema(definition.input_schema),
    execute: (input, call) => guard.activate(input, isApproved(call), call.abortSignal),
  };
  const all = Object.entries({ ...(skill && { Skill: skill }), ...tools } as Record<string, Tool>);
  const guarded = all.map(([name, tool]) => {
    if (tool.execute) return [name, guardTool(guard, name, tool, tool.execute)];
    guard.reportUnguarded(name);
    return [name, tool];
  });
  return Object.fromEntries(guarded);
}
