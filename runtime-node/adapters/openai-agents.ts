// The entry point `skillrig/openai-agents`, for the OpenAI Agents SDK.
import { type Agent, type RunContext, type Tool, tool } from "@openai/agents-core";
import { prepareFunctionToolInput } from "@openai/agents-core/utils/internal";
import { asText } from "../../src/base/json.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import type { ToolGuardOptions } from "./guard-options.js";
import { guardEditor, guardShell } from "./openai-local-tools.js";
import { ToolDeniedError, ToolGuard } from "./tool-guard.js";

export type { ToolGuardOptions } from "./guard-options.js";

// biome-ignore lint/suspicious/noExplicitAny: the SDK's own type for an agent with any context and output
type AnyAgent = Agent<any, any>;
type AnyFunctionTool = Extract<Tool, { type: "function" }>;

function isApproved(context: RunContext, agent: AnyAgent, toolName: string, callId = ""): boolean {
  // The SDK keeps approvals by agent, though its types leave that key out.
  const call = { toolName, callId, agent };
  return context.isToolApproved(call) === true;
}

function parsed(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

function withContext(output: unknown, text: string | undefined): unknown {
  if (!text) return output;
  const parts = [output].flat();
  const isContent = parts.every((part) => ["text", "image", "file"].includes(Object(part).type));
  return isContent && parts.length > 0 ? [...parts, { type: "text", text }] : `${asText(output ?? "")}\n\n${text}`;
}

function guardFunction(guard: ToolGuard, agent: AnyAgent, own: AnyFunctionTool): AnyFunctionTool {
  const { name } = own;
  return {
    ...own,
    needsApproval(context, input, id) {
      // The runner parses arguments only for the tool's own `invoke`. The tool's rule must still get parsed ones.
      const ownRule = (each: unknown) => {
        const { result } = prepareFunctionToolInput(own, JSON.stringify(each)) ?? {};
        if (result?.success === false) return false;
        return own.needsApproval(context, result ? result.value : each, id);
      };
      return guard.needsApproval({ name, id, input }, isApproved(context, agent, name, id), ownRule);
    },
    async invoke(context, text, details) {
      const call = { name, id: details?.toolCall?.callId, input: parsed(text), signal: details?.signal };
      // The tool's input guardrails have seen only the model's input.
      const accept = (input: unknown) => (own.inputGuardrails?.length ? undefined : input);
      try {
        const admitted = await guard.admit(call, { isApproved: isApproved(context, agent, name, call.id), accept });
        const input = admitted.input === call.input ? text : JSON.stringify(admitted.input);
        const { output, context: added } = await guard.run(admitted, () => own.invoke(context, input, details));
        return withContext(output, added);
      } catch (error) {
        // An error would end the whole run.
        if (error instanceof ToolDeniedError) return error.message;
        throw error;
      }
    },
  };
}

function guardTool(guard: ToolGuard, agent: AnyAgent, own: Tool): Tool {
  if (own.type === "function") return guardFunction(guard, agent, own);
  if (own.type === "apply_patch") return { ...own, editor: guardEditor(guard, own.editor) };
  if (own.type === "shell" && own.shell) return { ...own, shell: guardShell(guard, own.name, own.shell) };
  guard.reportUnguarded(own.name);
  return own;
}

function skillTools(guard: ToolGuard, agent: AnyAgent): Tool[] {
  const definition = guard.skillTool();
  if (!definition) return [];
  const { name, description, input_schema } = definition;
  return [
    tool({
      name,
      description,
      strict: false,
      parameters: { ...input_schema, additionalProperties: true } as never,
      execute: (input, context, details) =>
        guard.activate(
          input,
          !!context && isApproved(context, agent, name, details?.toolCall?.callId),
          details?.signal,
        ),
    }),
  ];
}

/**
 * Returns a copy of the agent whose tool calls go through the hooks, and that has the `Skill` tool. The agents that it
 * hands off to are guarded too. Call it once for each conversation, or pass the conversation's `sessionId`.
 */
export function guardAgent<Given extends AnyAgent>(rig: Runtime, agent: Given, options: ToolGuardOptions = {}): Given {
  const guard = new ToolGuard(rig, "openai-agents", options);
  const copies = new WeakMap<AnyAgent, AnyAgent>();

  /** The tools are wrapped when the runner asks for them, so that those of MCP servers are included. */
  function install(copy: AnyAgent): AnyAgent {
    const [getAllTools, clone] = [copy.getAllTools.bind(copy), copy.clone.bind(copy)];
    const wrapped = new WeakMap<Tool, Tool>();
    copy.getAllTools = async (...args) => {
      const own = await getAllTools(...args);
      const all = own.some(({ name }) => name === "Skill") ? own : [...own, ...skillTools(guard, copy)];
      return all.map((each) => {
        const guarded = wrapped.get(each) ?? guardTool(guard, copy, each);
        wrapped.set(each, guarded);
        return guarded;
      });
    };
    copy.clone = (config) => install(clone(config));
    copies.set(copy, copy);
    copy.handoffs = copy.handoffs.map((target) =>
      "onInvokeHandoff" in target
        ? target.clone({
            agent: copyOf(target.agent),
            onInvokeHandoff: async (context, args) => copyOf(await target.onInvokeHandoff(context, args)),
          })
        : copyOf(target),
    );
    return copy;
  }

  function copyOf(original: AnyAgent): AnyAgent {
    const known = copies.get(original);
    if (known) return known;
    const copy = original.clone({});
    // A clone has no listeners.
    Object.assign(copy, { eventEmitter: Reflect.get(original, "eventEmitter") });
    copies.set(original, copy);
    return install(copy);
  }

  return copyOf(agent) as Given;
}
