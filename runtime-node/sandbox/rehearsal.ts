// V8 compiles code only once it has run, so the first calls of a process are several times slower than later ones. A
// rehearsal makes those calls on hooks of its own, because the user's hooks may have effects.
import { mkdtempSync, realpathSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "pathe";
import type { ExecResult, Executor } from "../../src/execution/executor.js";
import { writeTree } from "../../src/files/tree.js";
import { answerAgent } from "../../src/gateway/agent-answer.js";
import type { Language } from "../../src/sandbox/command-line/commands.js";
import { createDiskFileSystem } from "../disk.js";
import { createNodeRuntime } from "../runtime.js";
import { createSqliteStore } from "../sqlite.js";

/** The calls that run the scripts. */
const SANDBOXED_CALLS = 24;
/** All calls. The later ones reuse a result, and so exercise only this thread, which costs much less. */
const CALLS = 1000;

/** Scripts that do what most hooks do. */
const SCRIPTS: Record<Language, { program: string; file: string; code: string }> = {
  shell: {
    program: "bash",
    file: "guard.sh",
    code: `set -euo pipefail
input=$(cat)
command=$(echo "$input" | jq -r '.tool_input.command // empty')
if echo "$command" | grep -qE '^(rm|mv) ' || [[ $command == *sudo* ]]; then exit 2; fi`,
  },
  javascript: {
    program: "node",
    file: "guard.mjs",
    code: `import { readFileSync } from "node:fs";
const { command } = JSON.parse(readFileSync(0, "utf8")).tool_input;
process.exit(/^(rm|mv) /.test(command) ? 2 : 0);`,
  },
  python: {
    program: "python3",
    file: "guard.py",
    code: `import json, re, sys
command = json.load(sys.stdin)["tool_input"]["command"]
sys.exit(2 if re.search(r"^(rm|mv) ", command) else 0)`,
  },
};

function pluginOf(languages: readonly Language[]): Record<string, string> {
  const scripts = languages.map((language) => SCRIPTS[language]);
  const hooks = scripts.map(({ program, file }) => ({
    type: "command",
    command: `${program} "$CLAUDE_PLUGIN_ROOT/${file}"`,
  }));
  return {
    ".claude-plugin/plugin.json": '{"name": "rehearsal"}',
    "hooks/hooks.json": JSON.stringify({ hooks: { PreToolUse: [{ matcher: "Bash", hooks }] } }),
    ...Object.fromEntries(scripts.map(({ file, code }) => [file, code])),
  };
}

async function makeCalls(folder: string, sandbox: Executor, signal: AbortSignal): Promise<Set<string>> {
  const working = new Set<string>();
  let call = 0;
  let last: ExecResult | undefined;
  const run: Executor["run"] = async (request) => {
    if (call < SANDBOXED_CALLS || !last) last = await sandbox.run(request);
    if (last.exitCode === 0) working.add(last.executor);
    return last;
  };
  const rig = await createNodeRuntime({
    dirs: [join(folder, "plugin")],
    workspace: folder,
    home: folder,
    executors: { sandbox: { run } },
    store: createSqliteStore(join(folder, "state.db")),
  });
  try {
    for (; call < CALLS && !signal.aborted; call++) {
      const tool = { tool_name: "Bash", tool_input: { command: `ls ${call}` } };
      const event = { session_id: "rehearsal", cwd: folder, hook_event_name: "PreToolUse", ...tool };
      await answerAgent(rig, event, { agent: "claude-code" });
      await new Promise(setImmediate);
    }
  } finally {
    await rig.close();
  }
  return working;
}

/** Answers made-up tool calls in a temporary folder. Returns the interpreters that worked. */
export async function rehearse(languages: Language[], sandbox: Executor, signal: AbortSignal): Promise<Language[]> {
  const folder = realpathSync(mkdtempSync(join(tmpdir(), "skillrig-rehearsal-")));
  try {
    writeTree(createDiskFileSystem(), join(folder, "plugin"), pluginOf(languages));
    const working = await makeCalls(folder, sandbox, signal);
    return languages.filter((language) => working.has(language));
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}
