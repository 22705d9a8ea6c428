// Guards a query of the Claude Agent SDK: node claude-agent-sdk.mjs SKILLS_FOLDER "Your prompt"
// It needs @anthropic-ai/claude-agent-sdk and an API key. The agent may run `touch` without asking.
import { query } from "@anthropic-ai/claude-agent-sdk";
import { guardOptions } from "skillrig/claude-agent-sdk";
import { createNodeRuntime } from "skillrig/node";

const [skills, prompt] = process.argv.slice(2);
const rig = await createNodeRuntime({ dirs: [skills] });

const options = guardOptions(rig, {
  permissionMode: "default",
  allowedTools: ["Bash(touch *)"],
  async canUseTool(name, input) {
    console.log(`Needs approval: ${name} ${JSON.stringify(input)}`);
    return { behavior: "deny", message: "Nobody is here to approve it." };
  },
});

for await (const message of query({ prompt, options })) if (message.type === "result") console.log(message.result);
await rig.close();
