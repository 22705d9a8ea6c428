import type { AgentName } from "../src/base/wire.js";
import { answerAgent } from "../src/gateway/agent-answer.js";
import { folderOf, guardSkill, runtimeOn } from "./fixtures.js";
import { compare, type Side } from "./report.js";

/** One call is too quick to time, so a round makes this many calls. */
const CALLS = 1000;

type Tools = (command: string, path: string) => [name: string, input: object][];

/** The same three calls, as Claude Code sends them and as OpenCode does. OpenCode renames every tool and file field. */
const CLAUDE_CODE: Tools = (command, file_path) => [
  ["Bash", { command }],
  ["Read", { file_path }],
  ["Edit", { file_path, old_string: "a", new_string: "b" }],
];
const OPENCODE: Tools = (command, filePath) => [
  ["bash", { command }],
  ["read", { filePath }],
  ["edit", { filePath, oldString: "a", newString: "b" }],
];

/** An agent's events that match no hook, from the parsed payload to the answer, with and without translation. */
export async function translation(): Promise<void> {
  const hooks = Array.from({ length: 10 }, (_, at) => ({ command: "false", matcher: { tool_name: `Tool${at}` } }));
  const rig = await runtimeOn(guardSkill(...hooks));
  const side = (name: string, agent: AgentName, tools: Tools): Side => {
    const payloads = Array.from({ length: CALLS }, (_, at) => {
      const [tool_name, tool_input] = tools(`make ${at}`, `/project/src/${at}.ts`)[at % 3] ?? [];
      return JSON.stringify({ session_id: "s", cwd: "/project", hook_event_name: "PreToolUse", tool_name, tool_input });
    }).map((text) => JSON.parse(text));
    const answerAll = async () => {
      const decisions = new Set<unknown>();
      for (const payload of payloads) decisions.add((await answerAgent(rig, payload, { agent })).result?.decision);
      return decisions;
    };
    return [name, answerAll];
  };
  await compare(
    side(`${CALLS} translated calls that match no hook`, "opencode", OPENCODE),
    side("the same from Claude Code", "claude-code", CLAUDE_CODE),
    { within: 1.1 },
    { rounds: 200, block: 5, warm: 30 },
  );
}

/** One large patch, beside small patches with the same files in all. A guard judges every file. */
export async function patches(): Promise<void> {
  const guard = { name: "guard", event: "tool.pre_call", mode: "sync", run: () => ({}) } as const;
  const rig = await runtimeOn(folderOf({}), { hooks: [guard] });
  const side = (name: string, size: number): Side => {
    const file = (at: number) => `*** Update File: src/${at}.ts\n@@\n-const old = ${at};\n+const renewed = ${at};`;
    const command = ["*** Begin Patch", ...Array.from({ length: size }, (_, at) => file(at)), "*** End Patch"].join(
      "\n",
    );
    const judgeAll = async () => {
      let runs = 0;
      for (let judged = 0; judged < 1000; judged += size)
        runs += (await rig.dispatch("PreToolUse", { tool_name: "apply_patch", tool_input: { command } })).runs.length;
      return runs;
    };
    return [name, judgeAll];
  };
  await compare(
    side("A patch of 1000 files", 1000),
    side("100 patches of 10 files", 10),
    { within: 1.5 },
    { rounds: 20, block: 2 },
  );
}
