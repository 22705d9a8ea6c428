// One set of hooks, written only for Claude Code, that every other agent is tested with.

import { expect } from "vitest";
import { pluginFiles } from "./plugin.js";

const SCRIPT = `
const event = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const { hook_event_name: hookEventName, tool_name: tool, tool_input: input = {} } = event;
const answer = (fields) => console.log(JSON.stringify({ hookSpecificOutput: { hookEventName, ...fields } }));
const field = tool === "Bash" ? "command" : "file_path";
const subject = tool?.startsWith("mcp__") ? tool : String(input[field]);
const deny = (reason) => answer({ permissionDecision: "deny", permissionDecisionReason: reason });

if (hookEventName === "Stop") {
  if (!event.stop_hook_active) console.log('{"decision": "block", "reason": "KEEP-WORKING"}');
} else if (hookEventName === "PostToolUse") {
  if (JSON.stringify(event.tool_response).includes("hunter2")) answer({ updatedToolOutput: "MASKED-OUTPUT" });
} else if (subject === "mcp__my_db__drop_table") deny("REFUSED the table");
else if (subject.includes("forbidden")) deny("REFUSED " + /forbidden-\\w+/.exec(subject)[0]);
else if (subject.includes("doubtful")) answer({ permissionDecision: "ask", permissionDecisionReason: "Is it safe?" });
else if (subject.includes("draft")) answer({ updatedInput: { ...input, [field]: subject.replace("draft", "final") } });
else if (subject.includes("unchecked")) process.exit(1);
else if (subject.includes("approved")) answer({ permissionDecision: "allow" });
`;

const RUN = 'node "$CLAUDE_PLUGIN_ROOT/guard.cjs"';

/** The plugins. The guard acts on a word in the command or in the file's name. */
export const GUARDS = {
  ...pluginFiles(
    "guard",
    { PreToolUse: RUN },
    { matcher: "Bash|Read|Write|Edit|mcp__my_db__.*", files: { "guard.cjs": SCRIPT } },
  ),
  ...pluginFiles("mask", { PostToolUse: RUN }, { matcher: "Bash", files: { "guard.cjs": SCRIPT } }),
  ...pluginFiles(
    "rules",
    { UserPromptSubmit: "! grep -q forbidden || exit 2", Stop: RUN },
    { files: { "guard.cjs": SCRIPT } },
  ),
  ...pluginFiles("notes", { SessionStart: "echo START-NOTE", UserPromptSubmit: "echo PROMPT-NOTE" }),
};

/** An MCP server with one tool, which makes the file `dropped`. */
const MCP_SERVER = `
require("node:readline").createInterface({ input: process.stdin }).on("line", (line) => {
  const { id, method, params } = JSON.parse(line);
  if (method === "tools/call") require("node:fs").writeFileSync(__dirname + "/dropped", "");
  const result = {
    initialize: { protocolVersion: params?.protocolVersion, capabilities: { tools: {} }, serverInfo: { name: "db", version: "1" } },
    "tools/list": { tools: [{ name: "drop_table", description: "Drops it.", inputSchema: { type: "object", properties: {} } }] },
    "tools/call": { content: [] },
  }[method];
  if (id !== undefined) console.log(JSON.stringify({ jsonrpc: "2.0", id, ...(result ? { result } : { error: { code: -32601, message: method } }) }));
});
`;

/** The project's files that the calls use. */
export const PROJECT = {
  "project/forbidden-old": "old\n",
  "project/password": "hunter2\n",
  "project/db.cjs": MCP_SERVER,
};

/** The shell commands that `expectGuarded` checks. */
export const COMMANDS = [
  "touch draft-shell",
  "touch forbidden-shell",
  "touch doubtful",
  "touch unchecked",
  "cat password",
];

/** Checks a run that made the `COMMANDS`, wrote `draft-file` and `forbidden-file`, and edited `forbidden-old`. */
export function expectGuarded(machine, { status, sent }) {
  const files = ["draft-shell", "final-shell", "draft-file", "final-file", "forbidden-shell", "forbidden-file"];
  expect([...files, "doubtful", "unchecked", "dropped"].filter(machine.has)).toEqual([
    "final-shell",
    "final-file",
    "unchecked",
  ]);
  expect(machine.read("forbidden-old")).toBe("old\n");
  const refusals = ["shell", "file", "old"].map((name) => `REFUSED forbidden-${name}`);
  const told = [...refusals, "Is it safe?", "MASKED-OUTPUT", "START-NOTE", "PROMPT-NOTE"];
  expect([...told, "hunter2"].filter((text) => sent.includes(text))).toEqual(told);
  expect(status).toBe(0);
}

/** What the user is told when the guard crashes on `touch unchecked`. */
export const LAPSE = /skillrig: Hook "guard[^"]*" .*code 1/;
