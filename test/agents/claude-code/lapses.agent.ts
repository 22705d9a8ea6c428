import { describe, expect, test } from "vitest";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine, ROUTES } from "../support/routes.js";
import { touch } from "./model.js";
import { runClaude } from "./session.js";

const CRASH = "echo out of order >&2; exit 1";
const served = pluginFiles("rusty", { PreToolUse: CRASH, Stop: CRASH });
const twoCalls = { allow: ["Bash"], steps: [touch("first"), touch("second")] };

/** What the client showed its user about the guard, on one event. */
const notices = ({ events }, event) =>
  events.filter(
    ({ subtype, content }) => subtype === "informational" && content.startsWith(event) && /rusty/.test(content),
  );

describe.each(ROUTES)("through %s", (route) => {
  test("by default, the user is told once that a guard crashes, and the calls run", async () => {
    const machine = await connectedMachine("claude-code", route, { served });
    const run = await runClaude(machine, twoCalls);
    expect(["first", "second"].filter(machine.has)).toHaveLength(2);
    expect(notices(run, "PreToolUse")).toHaveLength(1);
  });

  test("under fail_closed, a guard that crashes denies every call, and the agent can still stop", async () => {
    const config = { "skillrig.toml": "[hooks]\nfail_closed = true\n" };
    const machine = await connectedMachine("claude-code", route, { served: { ...served, ...config } });
    const run = await runClaude(machine, twoCalls);
    expect(["first", "second"].filter(machine.has)).toEqual([]);
    expect(run.results).toEqual(Array(2).fill({ failed: true, text: expect.stringContaining("out of order") }));
    expect(run).toMatchObject({ turns: 3, status: 0 });
  });
});

test("a hooks file that does not parse is reported once, and denies under --fail-closed", async () => {
  const broken = { ...served, "skills/rusty/hooks/hooks.json": '{"hooks": {"PreToolUse": [{"hooks": [' };
  const machine = await connectedMachine("claude-code", "the local hook", { served: broken });
  const run = await runClaude(machine, twoCalls);
  expect(machine.has("first")).toBe(true);
  expect(run.hooks.filter(({ stdout }) => stdout.includes("hooks.json"))).toHaveLength(1);

  await machine.connect("claude-code", [...machine.loadFlags, "--fail-closed"]);
  const closed = await runClaude(machine, { allow: ["Bash"], steps: [touch("third")] });
  expect(machine.has("third")).toBe(false);
  expect(closed.stdout).toContain("hooks.json");
});
