import { rmSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { newMachine } from "../support/machine.js";
import { bash, touch } from "./model.js";
import { runClaude } from "./session.js";

const handler = (command) => ({ type: "command", command });
const guard = handler('bash "$CLAUDE_PROJECT_DIR"/.claude/hooks/guard.sh');
const audit = handler('echo "$FROM_SHELL $FROM_SETTINGS $(basename "$PWD")" >> "$CLAUDE_PROJECT_DIR"/audit');
const SETTINGS = JSON.stringify({
  env: { FROM_SETTINGS: "b" },
  hooks: { PreToolUse: [{ matcher: "Bash", hooks: [guard, audit] }] },
});
const FILES = {
  "project/.claude/settings.json": SETTINGS,
  "project/.claude/hooks/guard.sh":
    "if jq -r .tool_input.command | grep -q forbidden; then echo NOT-THAT >&2; exit 2; fi",
  "project/sub/.keep": "",
};

/** Runs a session, and returns what its hooks did. */
async function session(machine) {
  const steps = [[bash("cd sub")], [touch("plain")], [touch("forbidden")]];
  const { timesSent, stdout } = await runClaude(machine, { steps, allow: ["Bash"], env: { FROM_SHELL: "a" } });
  const made = ["sub/plain", "sub/forbidden"].filter(machine.has);
  const audited = machine.has("audit") ? machine.read("audit") : "";
  for (const name of [...made, "audit"]) rmSync(join(machine.project, name), { force: true });
  return { made, audited, reasons: timesSent("NOT-THAT"), isReminded: /"systemMessage\W+The hooks of/.test(stdout) };
}

const GUARDED = { made: ["sub/plain"], audited: "a b project\na b sub\na b sub\n", reasons: 1, isReminded: false };

test("adopted hooks do what they did in Claude Code, and do it again after undo", async () => {
  const machine = newMachine(FILES);
  await machine.run("skillrig", ["adopt", "claude-code", "--write"]);
  expect(machine.read(".claude/settings.json")).not.toContain("guard.sh");
  expect(await session(machine)).toEqual(GUARDED);
  const { stdout } = await machine.run("skillrig", ["hooks", "runs", "--hook", "guard", "--json"]);
  expect(JSON.parse(stdout).runs.map(({ executor }) => executor)).toEqual(["shell", "shell", "shell"]);

  await machine.run("skillrig", ["adopt", "claude-code", "--undo", "--write"]);
  expect(machine.read(".claude/settings.json")).toBe(SETTINGS);
  expect([".skillrig", ".claude/settings.local.json"].filter(machine.has)).toEqual([]);
  expect(await session(machine)).toEqual(GUARDED);
});

test("a teammate without skillrig is told that the hooks do not run", async () => {
  const machine = newMachine(FILES);
  await machine.run("skillrig", ["adopt", "claude-code", "--write"]);
  for (const name of ["bin", "home/.skillrig", "project/.claude/settings.local.json"])
    rmSync(join(machine.root, name), { recursive: true });
  expect(await session(machine)).toMatchObject({ audited: "", isReminded: true });
});

test("hooks run once if the user's settings and the project's are both connected", async () => {
  const machine = newMachine(FILES);
  await machine.run("skillrig", ["adopt", "claude-code", "--write"]);
  await machine.connect("claude-code", ["--scope", "user"]);
  expect(await session(machine)).toEqual(GUARDED);
});
