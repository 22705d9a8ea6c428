import { expect, test } from "vitest";
import { COMMANDS, expectGuarded, GUARDS, LAPSE, PROJECT } from "../support/guards.js";
import { connectedMachine } from "../support/routes.js";
import { call } from "../support/scripted-model.js";
import { runGemini, shell } from "./session.js";

test("Claude Code's hooks guard prompts, commands, files and MCP tools, and a lapse is shown", async () => {
  const machine = await connectedMachine("gemini", "the Node gateway", { served: GUARDS, own: PROJECT });
  const steps = [
    ...COMMANDS.map(shell),
    ...["draft-file", "forbidden-file"].map((file_path) => call("write_file", { file_path, content: "new\n" })),
    call("replace", { file_path: "forbidden-old", instruction: "Renew it.", old_string: "old", new_string: "new" }),
    call("mcp_my_db_drop_table", {}),
  ];
  const settings = { mcpServers: { my_db: { command: "node", args: [`${machine.project}/db.cjs`] } } };
  const run = await runGemini(machine, { steps, settings });
  expectGuarded(machine, run);
  expect(run.sent).toMatch(/REFUSED the table.*KEEP-WORKING/);
  expect(run.shown).toMatch(LAPSE);
  expect((await runGemini(machine, { prompt: "Do the forbidden thing." })).turns).toBe(0);
});

test("under --fail-closed, a gateway that is lost stops calls, and the agent can still stop", async () => {
  const machine = await connectedMachine("gemini", "the Node gateway", { served: {}, flags: ["--fail-closed"] });
  const run = await runGemini(machine, { steps: [() => machine.gateway.stop().then(() => shell("touch after"))] });
  expect(machine.has("after")).toBe(false);
  expect(run).toMatchObject({ status: 0, turns: 2, sent: expect.stringContaining("could not check") });
});
