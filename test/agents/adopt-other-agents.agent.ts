import { expect, test } from "vitest";
import * as codex from "./codex/session.js";
import * as copilot from "./copilot/session.js";
import * as gemini from "./gemini/session.js";
import { newMachine } from "./support/machine.js";

const guard = { type: "command", command: "if grep -q forbidden; then echo NOT-THAT >&2; exit 2; fi" };
const audit = { type: "command", command: "echo x >> audit" };
const group = (matcher) => [{ matcher, hooks: [guard, audit] }];

test.each([
  ["codex", ".codex/hooks.json", { hooks: { PreToolUse: group("Bash") } }, codex.runCodex, codex.shell],
  ["gemini", ".gemini/settings.json", { hooks: { BeforeTool: group("shell") } }, gemini.runGemini, gemini.shell],
  [
    "copilot",
    ".github/hooks/team.json",
    { version: 1, hooks: { PreToolUse: [guard, audit] } },
    copilot.runCopilot,
    copilot.shell,
  ],
])("the hooks that were adopted from %s guard it, and run once", async (agent, file, settings, runAgent, shell) => {
  const machine = newMachine({ [`project/${file}`]: JSON.stringify(settings) });
  await machine.run("skillrig", ["adopt", agent, "--write"]);
  expect(machine.read(file)).not.toMatch(/NOT-THAT|audit/);
  const { sent, shown } = await runAgent(machine, {
    steps: ["touch plain", "touch forbidden"].map((each) => shell(each)),
  });
  expect(["plain", "forbidden"].filter(machine.has)).toEqual(["plain"]);
  expect(machine.read("audit")).toBe("x\nx\n");
  expect(sent).toContain("NOT-THAT");
  // Gemini CLI lists the commands of a project's hooks, and one of them holds the reminder's text.
  expect(shown.replace(/.*skillrig-reminder.*/g, "")).not.toContain("are not running");
});
