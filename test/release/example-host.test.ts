import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { ROOT } from "../support/cli.js";
import { tempFolder } from "../support/folders.js";

test("the example host offers the catalog, activates a skill, and runs only the call that the hooks let pass", () => {
  const SKILLRIG_HOME = tempFolder();
  const said = execFileSync(process.execPath, ["--import", "tsx", "examples/host/main.ts"], {
    cwd: ROOT,
    env: { ...process.env, SKILLRIG_HOME },
    encoding: "utf8",
  });
  expect(said.trim().split("\n")).toEqual([
    "catalog: audit-trail, force-push-guard, prompt-enricher, secret-file-guard",
    "user: Commit this and push it.",
    expect.stringMatching(/^user: Commit subjects are imperative/),
    expect.stringContaining('"force-push-guard" skill is loading'),
    "user: # Force-push guard",
    "tool: Refused: .env may hold secrets.",
    expect.stringMatching(/^tool: Refused: A force push/),
    'tool: Bash ran {"command":"git push --force-with-lease"}',
    "answer: Pushed, with a lease.",
  ]);
  const audit = readFileSync(`${SKILLRIG_HOME}/data/skills/audit-trail/audit.jsonl`, "utf8");
  expect(JSON.parse(audit).tool_input).toEqual({ command: "git push --force-with-lease" });
});

test.each(["ai", "openai-agents"])("the example for the SDK %s refuses a force push and runs the next call", (name) => {
  const env = { ...process.env, SKILLRIG_HOME: tempFolder() };
  const said = execFileSync(process.execPath, ["--import", "tsx", `examples/sdks/${name}.ts`], {
    cwd: ROOT,
    env,
    encoding: "utf8",
  });
  expect(said.trim().split("\n")).toEqual([expect.stringContaining("A force push"), "Ran git status."]);
});
