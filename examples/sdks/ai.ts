// Guards the tools of a Vercel AI SDK agent: npx tsx examples/sdks/ai.ts
// The model is a fixed script and the tool runs nothing, so this needs no key.
import { generateText, stepCountIs, tool } from "ai";
import { MockLanguageModelV3 } from "ai/test";
import { guardTools } from "skillrig/ai";
import { createNodeRuntime } from "skillrig/node";
import * as z from "zod";

const commands = ["git push --force", "git status"];
const model = new MockLanguageModelV3({
  async doGenerate() {
    const command = commands.shift();
    const input = JSON.stringify({ command });
    return {
      content: [
        command ? { type: "tool-call", toolCallId: command, toolName: "run", input } : { type: "text", text: "Done." },
      ],
      finishReason: { unified: command ? "tool-calls" : "stop", raw: undefined },
      usage: {
        inputTokens: { total: 0, noCache: 0, cacheRead: 0, cacheWrite: 0 },
        outputTokens: { total: 0, text: 0, reasoning: 0 },
      },
      warnings: [],
    };
  },
});
const run = tool({ inputSchema: z.object({ command: z.string() }), execute: ({ command }) => `Ran ${command}.` });

const rig = await createNodeRuntime({
  dirs: ["examples/skills/force-push-guard"],
  settings: { skills: { always_active: ["*"] } },
});
const tools = guardTools(rig, { run }, { tools: { run: "Bash" } });

const { steps } = await generateText({ model, tools, prompt: "Push my work.", stopWhen: stepCountIs(5) });
for (const part of steps.flatMap(({ content }) => content)) {
  if (part.type === "tool-result") console.log(part.output);
  if (part.type === "tool-error") console.log(String(part.error));
}
await rig.close();
