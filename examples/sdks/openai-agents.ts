// Guards an agent of the OpenAI Agents SDK: npx tsx examples/sdks/openai-agents.ts
// The model is a fixed script and the tool runs nothing, so this needs no key.
import { Agent, Runner, tool } from "@openai/agents-core";
import { assistantMessage, functionCall, ScriptedModel } from "@openai/agents-core/testing";
import { createNodeRuntime } from "skillrig/node";
import { guardAgent } from "skillrig/openai-agents";
import * as z from "zod";

const model = new ScriptedModel([
  [functionCall("run", { command: "git push --force" }, { callId: "1" })],
  [functionCall("run", { command: "git status" }, { callId: "2" })],
  [assistantMessage("Done.")],
]);
const run = tool({
  name: "run",
  description: "Runs a shell command.",
  parameters: z.object({ command: z.string() }),
  execute: ({ command }) => `Ran ${command}.`,
});

const rig = await createNodeRuntime({
  dirs: ["examples/skills/force-push-guard"],
  settings: { skills: { always_active: ["*"] } },
});
const agent = guardAgent(rig, new Agent({ name: "coder", model, tools: [run] }), { tools: { run: "Bash" } });

const { newItems } = await new Runner({ tracingDisabled: true }).run(agent, "Push my work.");
for (const item of newItems) if (item.type === "tool_call_output_item") console.log(item.output);
await rig.close();
