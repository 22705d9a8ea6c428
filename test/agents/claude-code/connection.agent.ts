import { expect, test } from "vitest";
import { newGateway, newMachine } from "../support/machine.js";
import { PRIVATE_HOST } from "../support/namespace.js";
import { pluginFiles } from "../support/plugin.js";
import { connectedMachine } from "../support/routes.js";
import { touch } from "./model.js";
import { runClaude } from "./session.js";

const served = pluginFiles("guard", { PreToolUse: "! grep -q forbidden || exit 2" });
const twoCalls = { allow: ["Bash"], steps: [["plain", "forbidden"].map(touch)] };
const madeIn = (machine) => ["plain", "forbidden"].filter(machine.has);

test("a gateway whose name has a private address guards, from the settings in CLAUDE_CONFIG_DIR", async () => {
  const { url } = await newGateway(served, ["--host", PRIVATE_HOST.address]);
  const machine = newMachine();
  machine.env.CLAUDE_CONFIG_DIR = `${machine.root}/moved`;
  await machine.connect("claude-code", [
    "--url",
    url.replace(PRIVATE_HOST.address, PRIVATE_HOST.name),
    "--scope",
    "user",
  ]);
  await runClaude(machine, twoCalls);
  expect(madeIn(machine)).toEqual(["plain"]);
});

test("the settings that version 0.1.0 wrote still guard, and still carry a PreCompact hook's text", async () => {
  const { url } = await newGateway({ ...served, ...pluginFiles("keeper", { PreCompact: "echo KEEP-THE-PLAN" }) });
  const handler = {
    type: "http",
    url: `${url}/hooks/claude-code`,
    headers: { Authorization: "Bearer $SKILLRIG_TOKEN" },
    allowedEnvVars: ["SKILLRIG_TOKEN"],
    onFailure: "block",
  };
  const hooks = { PreToolUse: [{ hooks: [handler] }], PreCompact: [{ hooks: [handler] }] };
  const machine = newMachine({ "project/.claude/settings.json": JSON.stringify({ hooks }) });
  await runClaude(machine, twoCalls);
  expect(madeIn(machine)).toEqual(["plain"]);
  const { requests } = await runClaude(machine, { prompt: "/compact", args: ["--continue"] });
  expect(requests[0].text).toContain("KEEP-THE-PLAN");
});

test("by default, a gateway that refuses the token lets calls run, and the user is told", async () => {
  const machine = await connectedMachine("claude-code", "the Node gateway", { served });
  const run = await runClaude(machine, { ...twoCalls, env: { SKILLRIG_TOKEN: "not-the-token" } });
  expect(madeIn(machine)).toEqual(["plain", "forbidden"]);
  expect(run.stdout).toMatch(/skillrig could not check.*401/);
});

test("under --fail-closed, a gateway that is lost stops calls and prompts, and the agent can still stop", async () => {
  const machine = await connectedMachine("claude-code", "the Node gateway", { served, flags: ["--fail-closed"] });
  const afterLoss = () => machine.gateway.stop().then(() => touch("after"));
  const run = await runClaude(machine, { allow: ["Bash"], steps: [touch("before"), afterLoss] });
  expect(["before", "after"].filter(machine.has)).toEqual(["before"]);
  expect(run).toMatchObject({ turns: 3, status: 0 });
  expect(await runClaude(machine)).toMatchObject({ turns: 0, stdout: expect.stringContaining("ECONNREFUSED") });
});
