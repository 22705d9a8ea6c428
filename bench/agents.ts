import { readEvent } from "../src/agents/agents.js";
import type { JsonObject } from "../src/base/json.js";
import { folderOf, guardSkill, runtimeOn } from "./fixtures.js";
import { compare, type Side } from "./report.js";

/** One call is too quick to time, so a round makes this many calls. */
const CALLS = 100;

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

/**
 * Dispatches that match no hook, with and without translation. An agent's event arrives as JSON text, so the first pair
 * starts from that. The second pair leaves out the parsing too.
 */
export async function translation(): Promise<void> {
  const hooks = Array.from({ length: 10 }, (_, at) => ({ command: "false", matcher: { tool_name: `Tool${at}` } }));
  const rig = await runtimeOn(guardSkill(...hooks));
  const plain = (payload: JsonObject) => rig.dispatch("PreToolUse", payload, { client: "opencode" });
  const translated = (payload: JsonObject) => {
    const { given, translation } = readEvent("opencode", payload);
    return rig.dispatch("PreToolUse", given, { client: "opencode", translation });
  };
  for (const start of ["text", "object"]) {
    const side = (name: string, tools: Tools, dispatch: typeof plain): Side => {
      const events = Array.from({ length: CALLS }, (_, at) => {
        const [tool_name, tool_input] = tools(`make ${at}`, `/project/src/${at}.ts`)[at % 3] ?? [];
        const text = JSON.stringify({
          session_id: "s",
          cwd: "/project",
          hook_event_name: "PreToolUse",
          tool_name,
          tool_input,
        });
        return { text, object: JSON.parse(text) };
      });
      const dispatchAll = async () => {
        const names = new Set<unknown>();
        for (const { text, object } of events)
          names.add((await dispatch(start === "text" ? JSON.parse(text) : object)).payload.tool_name);
        return names;
      };
      return [name, dispatchAll];
    };
    await compare(
      side(`${CALLS} translated calls, no match, from ${start}`, OPENCODE, translated),
      side("the same, not translated", CLAUDE_CODE, plain),
      { within: 1.1 },
      { rounds: 2000, block: 2, warm: 200 },
    );
  }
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
