// What a developer waits for: the first calls of a session, with pauses between them.
import { strictEqual } from "node:assert";
import { once } from "node:events";
import { request } from "node:http";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { newHome, newSession } from "./agent.js";
import { callOf, guardSkill, isDenied } from "./fixtures.js";
import { GATEWAY_ENV, type Server, startGateway } from "./http.js";
import { note, row, type Times } from "./report.js";

const CALLS = 40;
const PAUSE_MS = 100;
/** The time in which the user types the first prompt. */
const TYPING_MS = 5000;

/** Three guards that each refuse one command. */
const GUARDS = [
  {
    program: "bash",
    file: "sudo.sh",
    refuses: "sudo ls",
    code: `command=$(jq -r .tool_input.command)\nif echo "$command" | grep -qE '^sudo '; then echo 'No sudo.' >&2; exit 2; fi\n`,
  },
  {
    program: "node",
    file: "publish.cjs",
    refuses: "npm publish",
    code: `const call = JSON.parse(require("fs").readFileSync(0, "utf8"));\nif (/\\bpublish\\b/.test(call.tool_input.command)) process.exit(2);\n`,
  },
  {
    program: "python3",
    file: "destroy.py",
    refuses: "terraform destroy",
    code: `import json, re, sys\ncall = json.load(sys.stdin)\nsys.exit(2 if re.search(r"\\bdestroy\\b", call["tool_input"]["command"]) else 0)\n`,
  },
];

/** The guards' scripts in `folder`, and a file of Claude Code's hooks that runs them. */
function guardFiles(hooksFile: string, folder: string): Record<string, string> {
  const hooks = GUARDS.map(({ program, file }) => ({
    type: "command",
    command: `${program} "$CLAUDE_PROJECT_DIR/${folder}/${file}"`,
  }));
  return {
    [hooksFile]: JSON.stringify({ hooks: { PreToolUse: [{ matcher: "Bash", hooks }] } }),
    ...Object.fromEntries(GUARDS.map(({ file, code }) => [`${folder}/${file}`, code])),
  };
}

const IN_SETTINGS = guardFiles(".claude/settings.json", ".claude/hooks");
const IN_PLUGIN = { ...guardFiles("p/hooks/hooks.json", "p"), "p/.claude-plugin/plugin.json": '{"name": "p"}' };
const ADOPT = "adopt claude-code --write";

/** Times each side's first calls in turn. A side checks its own answers. */
async function firstCalls(sides: ((round: number) => Promise<void>)[]): Promise<Times[]> {
  await sleep(TYPING_MS);
  const times = sides.map((): number[] => []);
  for (let round = 0; round < CALLS; round++) {
    for (const [at, call] of sides.entries()) {
      await sleep(PAUSE_MS);
      const began = performance.now();
      await call(round);
      times[at]?.push(performance.now() - began);
    }
  }
  return times;
}

async function callTool({ raise }: ReturnType<typeof newSession>, round: number): Promise<void> {
  const refused = round % 10 === 9 ? GUARDS[Math.floor(round / 10)]?.refuses : undefined;
  const call = { tool_name: "Bash", tool_input: { command: refused ?? `cat notes-${round}` } };
  strictEqual(await raise("PreToolUse", call), refused !== undefined);
}

/** Compares a tool call that has three hooks with the agent running those hooks itself. */
export async function session(): Promise<void> {
  const sessions = [newSession(IN_SETTINGS), newSession(IN_SETTINGS), newSession(IN_PLUGIN)] as const;
  sessions[1].skillrig(ADOPT);
  sessions[2].skillrig("connect codex --write --executor sandbox --dir p");
  for (const { raise } of sessions) await raise("SessionStart", { source: "startup" });
  const [own = [], adopted = [], asCommand = []] = await firstCalls(
    sessions.map((each) => (round) => callTool(each, round)),
  );
  row(["A tool call with three hooks, adopted", adopted], ["the agent runs them at once", own], { faster: 8 });
  row(["The same through skillrig hook", asCommand], ["the agent runs them at once", own], { faster: 1 });
}

async function askGateway({ url }: Server, round: number): Promise<void> {
  const headers = { authorization: `Bearer ${GATEWAY_ENV.SKILLRIG_TOKEN}` };
  const body = JSON.stringify({ hook_event_name: "PreToolUse", session_id: "s", ...callOf(round) });
  const [response] = await once(request(`${url}/hooks/claude-code`, { method: "POST", headers }).end(body), "response");
  const answer = JSON.parse(await text(response));
  strictEqual(
    answer.hookSpecificOutput?.permissionDecision ?? answer.systemMessage,
    isDenied(round) ? "deny" : undefined,
  );
}

/** Compares calls 15 to 40 to a new gateway, with one hook in the sandbox and with the same hook as a subprocess. */
export async function early(): Promise<void> {
  const hooks = [
    { work: "A JavaScript hook", command: "node", script: "./guard.mjs", faster: 25 },
    { work: "A bash and jq hook", command: "bash", script: "./guard.sh", faster: 10 },
  ];
  for (const { work, command, script, faster } of hooks) {
    const dir = guardSkill({ command, args: [script] });
    const gateways = [await startGateway(dir, "--executor", "sandbox"), await startGateway(dir)];
    const [ours = [], theirs = []] = await firstCalls(gateways.map((each) => (round) => askGateway(each, round)));
    row([`${work}, gateway calls 15 to 40`, ours.slice(14)], ["a subprocess there", theirs.slice(14)], { faster });
    await Promise.all(gateways.map((each) => each.stop()));
  }
}

/** The daemon's resident memory: with no hooks, and then with the three hooks in one workspace and in ten. */
export async function daemon(): Promise<void> {
  const home = newHome();
  const empty = newSession({}, home);
  const report = async (work: string) => {
    await sleep(TYPING_MS);
    note(work, `${JSON.parse(empty.skillrig("daemon status --json")).memory_mib} MiB`);
  };
  empty.skillrig("connect claude-code --write --scope local");
  await empty.raise("SessionStart", { source: "startup" });
  await report("The daemon, with no hooks");
  for (let count = 1; count <= 10; count++) {
    const each = newSession(IN_SETTINGS, home);
    each.skillrig(ADOPT);
    await each.raise("SessionStart", { source: "startup" });
    for (let round = 0; round < CALLS; round++) await callTool(each, round);
    if (count === 1) await report("  three interpreters, one workspace");
  }
  await report("  three interpreters, ten workspaces");
}
