import { describe, expect, test } from "vitest";
import { echoes } from "../../support/rig.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine, ROUTES } from "../support/routes.js";
import { bash, call, touch } from "./model.js";
import { runClaude } from "./session.js";

const answers = (hookEventName, fields) => echoes({ hookSpecificOutput: { hookEventName, ...fields } });
const adds = (event) => answers(event, { additionalContext: `NOTE-${event}` });
const WITH_CONTEXT = ["UserPromptExpansion", "PostToolBatch", "PreToolUse", "PostToolUse"];

test("connect sends the events that hooks listen to, and the client accepts each answer", async () => {
  const served = pluginFiles("all", {
    ...Object.fromEntries(WITH_CONTEXT.map((event) => [event, adds(event)])),
    Setup: adds("Setup"),
    SessionStart: answers("SessionStart", { sessionTitle: "A title" }),
    InstructionsLoaded: echoes({ systemMessage: "loaded" }),
    CwdChanged: answers("CwdChanged", { watchPaths: [] }),
    MessageDisplay: answers("MessageDisplay", { displayContent: "SHOWN-INSTEAD" }),
    PreSkillShellCommand: answers("PreSkillShellCommand", { permissionDecision: "allow" }),
    TaskCreated: "grep -q unwanted && { echo NO-TASK >&2; exit 2; } || true",
    TaskCompleted: "echo NOT-DONE >&2; exit 2",
    Stop: `grep -q '"stop_hook_active":true' || ${adds("Stop")}`,
    // The client cancels a SessionEnd hook after 1.5 s, unless its settings give a timeout.
    SessionEnd: "sleep 2; touch ended",
  });
  const own = {
    "project/CLAUDE.md": "Be brief.",
    "project/sub/.keep": "",
    "project/.claude/commands/start.md": "Start. !`touch inline`",
  };
  const machine = await connectedMachine("claude-code", "the Node gateway", { served, own, flags: ["--fail-closed"] });
  const task = (subject) => call("TaskCreate", { subject, description: subject });
  const run = await runClaude(machine, {
    prompt: "/start",
    args: ["--init"],
    allow: ["Bash"],
    env: { CLAUDE_CODE_ENABLE_TODO_TOOLS: "1" },
    steps: [task("wanted"), task("unwanted"), call("TaskUpdate", { taskId: "1", status: "completed" }), bash("cd sub")],
  });

  for (const event of [...WITH_CONTEXT, "Stop"]) expect.soft(run.sent).toContain(`NOTE-${event}`);
  expect.soft(run.results[1].text).toContain("NO-TASK");
  expect.soft(run.results[2].text).toContain("NOT-DONE");
  expect.soft(run.stdout).toContain("SHOWN-INSTEAD");
  expect.soft(machine.has("inline")).toBe(true);
  expect.soft(machine.gateway.machine.has("ended")).toBe(true);
  const rarer = ["Setup", "InstructionsLoaded", "CwdChanged", "PreSkillShellCommand"];
  expect.soft(machine.gateway.log.map(({ event }) => event)).toEqual(expect.arrayContaining(rarer));
  expect.soft(run.hooks.filter(({ outcome, exit_code }) => outcome !== "success" && exit_code !== 2)).toEqual([]);
});

describe.each(ROUTES)("through %s", (route) => {
  test("long contexts all reach the model, and a hook can advise or refuse compaction", async () => {
    const essay = (name) => `START-${name} ${"word ".repeat(1200)}END-${name}`;
    const names = ["ONE", "TWO", "THREE"];
    const served = pluginFiles("wordy", {
      SessionStart: names.map((name) => `grep -q startup && echo ${essay(name)} || true`),
      PreCompact: ["echo KEEP-THE-PLAN", "grep -q too-early && { echo NOT-NOW >&2; exit 2; } || true"],
    });
    const machine = await connectedMachine("claude-code", route, { served, flags: ["--fail-closed"] });
    const run = await runClaude(machine, { allow: ["Bash"], steps: [touch("first"), touch("second")] });
    expect.soft(names.filter((name) => run.requests[0].text.includes(essay(name)))).toEqual(["ONE", "TWO"]);
    expect.soft(names.map((name) => run.timesSent(essay(name)))).toEqual([1, 1, 1]);

    const compact = (words) => runClaude(machine, { prompt: `/compact ${words}`, args: ["--continue"] });
    const isCompacted = ({ events }) => events.some(({ subtype }) => subtype === "compact_boundary");
    const refused = await compact("too-early");
    expect.soft(isCompacted(refused)).toBe(false);
    expect.soft(refused.stdout).toContain("NOT-NOW");
    const advised = await compact("");
    expect.soft(isCompacted(advised)).toBe(true);
    expect.soft(advised.requests[0].text).toMatch(/^KEEP-THE-PLAN$/m);
  });
});
