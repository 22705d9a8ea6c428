// Runs the loop on the example skills: npx tsx examples/host/main.ts
// The model is a fixed script and the tools only print what they would do, so this needs no key and changes nothing.
import { createNodeRuntime } from "skillrig/node";
import { type Agent, runSession, type ToolCall } from "./agent-loop.js";

const script: ToolCall[] = [
  { tool: "Skill", input: { command: "force-push-guard" } },
  { tool: "Read", input: { file_path: ".env" } },
  { tool: "Bash", input: { command: "git push --force" } },
  { tool: "Bash", input: { command: "git push --force-with-lease" } },
];

let shown = 0;
const agent: Agent = {
  async model(conversation, skillTool) {
    if (shown === 0) console.log(`catalog: ${skillTool?.description.match(/(?<=<name>\s*)[\w-]+/g)?.join(", ")}`);
    for (const { role, content } of conversation.slice(shown)) console.log(`${role}: ${content.trim().split("\n")[0]}`);
    shown = conversation.length;
    return script.shift() ?? { answer: "Pushed, with a lease." };
  },
  runTool: async ({ tool, input }) => `${tool} ran ${JSON.stringify(input)}`,
  confirm: async () => false,
};

const rig = await createNodeRuntime({ dirs: ["examples/skills"] });
console.log(`answer: ${await runSession(rig, agent, "Commit this and push it.")}`);
await rig.close();
