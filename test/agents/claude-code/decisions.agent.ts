import { describe, expect, test } from "vitest";
import { echoes } from "../../support/rig.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine, ROUTES } from "../support/routes.js";
import { bash, subagent, touch } from "./model.js";
import { runClaude } from "./session.js";

/** For each event, the answers of the policy, by a word that the event's prompt, command or last message holds. */
const ANSWERS = {
  SessionStart: { "": { additionalContext: "NOTE-SESSION" } },
  UserPromptSubmit: {
    taboo: { top: { decision: "block", reason: "NO-PROMPT" } },
    "": { additionalContext: "NOTE-PROMPT" },
  },
  PreToolUse: {
    deny: { permissionDecision: "deny", permissionDecisionReason: "NO-CALL" },
    ask: { permissionDecision: "ask" },
    allow: { permissionDecision: "allow", additionalContext: "NOTE-CALL" },
    draft: { updatedInput: { command: "touch final" } },
    halt: { top: { continue: false, stopReason: "HALTED" } },
  },
  PermissionRequest: {
    grant: { decision: { behavior: "allow" } },
    swap: { decision: { behavior: "allow", updatedInput: { command: "touch exchanged" } } },
    refuse: { decision: { behavior: "deny", message: "NO-PERMISSION" } },
  },
  PostToolUse: {
    review: { top: { decision: "block", reason: "NOTE-REVIEW" } },
    hide: { updatedToolOutput: { stdout: "HIDDEN", stderr: "", interrupted: false } },
  },
  PostToolUseFailure: { "": { additionalContext: "NOTE-FAILURE" } },
  SubagentStart: { "": { additionalContext: "NOTE-SUBAGENT" } },
  SubagentStop: { unfinished: { top: { decision: "block", reason: "SUBAGENT-GO-ON" } } },
  Stop: { unfinished: { top: { decision: "block", reason: "GO-ON" } } },
};

const POLICY = `
const event = JSON.parse(require("node:fs").readFileSync(0, "utf8"));
const hookEventName = event.hook_event_name;
const subject = event.tool_input?.command ?? event.prompt ?? event.last_assistant_message ?? "";
const found = Object.entries(${JSON.stringify(ANSWERS)}[hookEventName]).find(([word]) => subject.includes(word));
if (found) console.log(JSON.stringify(found[1].top ?? { hookSpecificOutput: { hookEventName, ...found[1] } }));
`;

const policy = pluginFiles(
  "policy",
  Object.fromEntries(Object.keys(ANSWERS).map((event) => [event, 'node "$CLAUDE_PLUGIN_ROOT/policy.cjs"'])),
  { files: { "policy.cjs": POLICY } },
);

/** A plugin that knows the Agent tool by its earlier name, and that needs its data folder to exist. */
const logger = pluginFiles(
  "logger",
  {
    PreToolUse: `echo started >> "$CLAUDE_PLUGIN_DATA/log" && ${echoes({
      hookSpecificOutput: { hookEventName: "PreToolUse", additionalContext: "NOTE-LOGGED" },
    })}`,
  },
  { matcher: "Task" },
);

const served = { ...policy, ...logger };

describe.each(ROUTES)("through %s", (route) => {
  test("each kind of answer has its effect on calls that the settings allow", async () => {
    const machine = await connectedMachine("claude-code", route, { served, flags: ["--fail-closed"] });
    const run = await runClaude(machine, {
      allow: ["Bash", "Agent"],
      steps: [
        ["plain", "deny", "ask", "draft"].map(touch),
        ["echo review", "echo hide $((6 * 7))-private", "exit 3"].map(bash),
        subagent("SIDE-TASK"),
        "This is unfinished.",
        touch("resumed"),
      ],
      subagents: { "SIDE-TASK": [["inner", "inner-deny"].map(touch), "This is unfinished.", touch("inner-resumed")] },
    });

    const files = ["plain", "deny", "ask", "draft", "final", "inner", "inner-deny", "inner-resumed", "resumed"];
    expect.soft(files.filter(machine.has)).toEqual(["plain", "final", "inner", "inner-resumed", "resumed"]);
    expect.soft(run.results[1].text).toContain("NO-CALL");
    for (const note of ["NOTE-SESSION", "NOTE-PROMPT", "NOTE-FAILURE", "NOTE-LOGGED"])
      expect.soft(run.timesSent(note), note).toBe(1);
    for (const note of ["NOTE-REVIEW", "HIDDEN", "GO-ON"]) expect.soft(run.sent).toContain(note);
    expect.soft(run.sent).not.toContain("42-private");
    expect.soft(run.requests.findLast(({ script }) => script === "SIDE-TASK").text).toContain("NOTE-SUBAGENT");
    expect.soft(run.hooks.filter(({ outcome }) => outcome !== "success")).toEqual([]);
  });

  test("only an approval replaces a permission prompt, and a refused prompt is not sent", async () => {
    const machine = await connectedMachine("claude-code", route, { served });
    const run = await runClaude(machine, {
      steps: [["plain", "allow", "grant", "swap", "refuse", "draft"].map(touch), touch("halt"), touch("allow-later")],
    });

    const files = ["plain", "allow", "grant", "swap", "exchanged", "refuse", "draft", "final", "halt", "allow-later"];
    expect.soft(files.filter(machine.has)).toEqual(["allow", "grant", "exchanged"]);
    expect.soft(run.sent).toContain("NOTE-CALL");
    expect.soft(run.sent).toContain("NO-PERMISSION");
    expect.soft(run.turns).toBe(2);

    const refused = await runClaude(machine, { prompt: "A taboo request." });
    expect.soft(refused.turns).toBe(0);
    expect.soft(refused.stdout).toContain("NO-PROMPT");
  });
});
