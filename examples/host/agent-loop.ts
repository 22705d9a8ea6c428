// A small agent that embeds skillrig. It gives the catalog to the model, activates skills, and runs the hooks for every
// tool call.
import { randomUUID } from "node:crypto";
import { type Runtime, SkillrigError, type SkillTool } from "skillrig/node";

/** One entry of the conversation. */
interface Message {
  role: "user" | "tool";
  content: string;
}

/** A model's request to use a tool. */
export interface ToolCall {
  tool: string;
  input: Record<string, string>;
}

/** What the loop is given: a model behind any API, the tools, and a way to ask the user. */
export interface Agent {
  model(conversation: readonly Message[], skillTool: SkillTool | undefined): Promise<ToolCall | { answer: string }>;
  runTool(call: ToolCall): Promise<string>;
  confirm(question: string): Promise<boolean>;
}

const MAX_STEPS = 20;

async function useTool(rig: Runtime, agent: Agent, session_id: string, { tool, input }: ToolCall): Promise<Message[]> {
  const before = await rig.dispatch("tool.pre_call", { session_id, tool_name: tool, tool_input: input });
  const isRefused =
    before.decision === "ask" ? !(await agent.confirm(before.reason)) : ["deny", "defer"].includes(before.decision);
  if (isRefused) return [{ role: "tool", content: `Refused: ${before.reason}` }];

  // Hooks may have patched the call, so the patched version is run.
  const call = { tool: before.payload.tool_name ?? tool, input: before.payload.tool_input as ToolCall["input"] };
  if (call.tool === "Skill") {
    const options = {
      args: call.input.args,
      sessionId: session_id,
      invokedBy: "model",
      approved: before.decision === "ask",
    } as const;
    return (await rig.activate(call.input.command ?? "", options)).messages;
  }
  const after = await rig.dispatch("tool.post_call", { ...before.payload, tool_result: await agent.runTool(call) });
  const notes = [...before.context, ...after.context, ...(after.decision === "deny" ? [after.reason] : [])];
  return [{ role: "tool", content: [after.payload.tool_result, ...notes].join("\n") }];
}

/** Runs one session, from a user's prompt to the model's answer. */
export async function runSession(rig: Runtime, agent: Agent, prompt: string): Promise<string> {
  const session_id = randomUUID();
  try {
    const started = await rig.dispatch("session.post_create", { session_id });
    const submitted = await rig.dispatch("input.pre_submit", { session_id, input_class: "user", message: prompt });
    if (submitted.decision === "deny") return submitted.reason;
    const opening = [...started.context, submitted.payload.message ?? prompt, ...submitted.context];
    const conversation: Message[] = opening.map((content) => ({ role: "user", content }));

    for (let step = 0; step < MAX_STEPS; step++) {
      const next = await agent.model(conversation, rig.skillTool());
      if ("answer" in next) {
        const ended = await rig.dispatch("turn.end", { session_id });
        if (ended.decision !== "deny") return next.answer;
        conversation.push({ role: "user", content: ended.reason });
        continue;
      }
      try {
        conversation.push(...(await useTool(rig, agent, session_id, next)));
      } catch (error) {
        if (!(error instanceof SkillrigError)) throw error;
        conversation.push({ role: "tool", content: `${error.message} ${error.hint ?? ""}` });
      }
    }
    return `No answer in ${MAX_STEPS} steps.`;
  } finally {
    await rig.dispatch("session.post_stop", { session_id });
  }
}
