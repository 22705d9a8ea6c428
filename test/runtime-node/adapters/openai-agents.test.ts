import { Agent, applyPatchTool, handoff, Runner, RunState, shellTool, tool } from "@openai/agents-core";
import { assistantMessage, functionCall, ScriptedModel } from "@openai/agents-core/testing";
import { expect, test } from "vitest";
import * as z from "zod";
import { guardAgent } from "../../../runtime-node/adapters/openai-agents.js";
import { guardedRig, SCRIPT } from "./policy.js";

const runner = new Runner({ tracingDisabled: true });
const parameters = z.object({ command: z.string() });
const runTool = (execute, more = {}) => tool({ name: "run", description: "Runs.", parameters, execute, ...more });

/** A model that makes these calls, one in each turn. */
function modelOf(calls) {
  const item = (call, at) =>
    call.type
      ? { callId: `c${at}`, status: "completed", ...call }
      : functionCall(call[0], call[1], { callId: `${call[0]}${at}` });
  return new ScriptedModel([...calls.map((call, at) => [item(call, at)]), [assistantMessage("Done.")]]);
}

async function resultsOf(agent) {
  const { history } = await runner.run(agent, "Go.", { maxTurns: 20 });
  return history.filter(({ type }) => /_(result|output)$/.test(type)).map(({ output }) => JSON.stringify(output));
}

test("hooks deny, rewrite and mask calls, and a skill's guard wakes", async () => {
  const { rig, options, execute, ran, seen, told } = await guardedRig();
  const errorFunction = (_context, error) => error.message;
  const agent = new Agent({ name: "a", model: modelOf(SCRIPT), tools: [runTool(execute, { errorFunction })] });
  expect(await resultsOf(guardAgent(rig, agent, options))).toEqual(
    SCRIPT.map(([, , text]) => expect.stringContaining(text)),
  );
  expect(ran).toEqual(["long", "hunter2", "throw", "crash"]);
  expect(seen.filter((command) => command === "hunter2")).toHaveLength(1);
  expect(told).toContainEqual(expect.stringMatching(/"crash"/));
});

test.each([
  ["a hook asks", "risky", "risky"],
  ["the tool's own rule asks about its parsed input", " sudo ls", "sudo ls"],
  ["the tool's own rule asks about a rewritten input", "escalate", "sudo ls"],
])("a call waits for the user if %s, also in a saved run", async (_, command, final) => {
  const { rig, options, execute, ran } = await guardedRig();
  const run = runTool(execute, {
    parameters: z.object({ command: z.string().trim() }),
    needsApproval: async (_context, input) => input.command.startsWith("sudo"),
  });
  const agent = new Agent({ name: "a", model: modelOf([["run", { command }]]), tools: [run] });
  const { state } = await runner.run(guardAgent(rig, agent, options), "Go.");
  expect(ran).toEqual([]);
  const resumed = guardAgent(rig, agent, options);
  const saved = await RunState.fromString(resumed, state.toString());
  saved.approve(saved.getInterruptions()[0]);
  await runner.run(resumed, saved);
  expect(ran).toEqual([final]);
});

test("a guarded agent that is another's tool can ask, also in a saved run", async () => {
  const { rig, options, execute, ran } = await guardedRig();
  const inner = new Agent({
    name: "inner",
    model: modelOf([["run", { command: "risky" }]]),
    tools: [runTool(execute)],
  });
  const tools = [guardAgent(rig, inner, options).asTool({ toolName: "helper", toolDescription: "Helps." })];
  const outer = guardAgent(
    rig,
    new Agent({ name: "outer", model: modelOf([["helper", { input: "Go." }]]), tools }),
    options,
  );
  const saved = await RunState.fromString(outer, (await runner.run(outer, "Go.")).state.toString());
  expect(ran).toEqual([]);
  saved.approve(saved.getInterruptions()[0]);
  await runner.run(outer, saved);
  expect(ran).toEqual(["risky"]);
});

test("clones, the targets of handoffs and the tools of MCP servers are guarded too", async () => {
  const { rig, options, execute, ran } = await guardedRig();
  const server = {
    name: "local",
    listTools: async () => [{ name: "run", inputSchema: z.toJSONSchema(parameters) }],
    callTool: async (_name, input) => [{ type: "text", text: execute(input) }],
  };
  const calls = ["forbidden", "fine"].map((command) => ["run", { command }]);
  const b = new Agent({ name: "b", model: modelOf(calls), mcpServers: [server] });
  const a = new Agent({ name: "a", model: modelOf([["transfer_to_b", {}]]), handoffs: [handoff(b)] });
  b.handoffs.push(a);
  expect((await resultsOf(guardAgent(rig, a, options).clone({ name: "c" })))[1]).toContain("Not that.");
  expect(ran).toEqual(["fine"]);
});

test("each command of the shell tool is a Bash call, and each operation of the patch tool a Write", async () => {
  const { rig, options, execute, ran } = await guardedRig();
  const outputOf = (command) => ({ stdout: execute({ command }), stderr: "", outcome: { type: "exit", exitCode: 0 } });
  const shell = { run: async ({ commands }) => ({ output: commands.map(outputOf) }) };
  const editor = { createFile: async ({ path }) => void ran.push(path) };
  const model = modelOf([
    ...[["ls", "forbidden"], ["risky"], ["hunter2"]].map((commands) => ({ type: "shell_call", action: { commands } })),
    ...[".env", "notes"].map((path) => ({
      type: "apply_patch_call",
      operation: { type: "create_file", path, diff: "+a\n" },
    })),
  ]);
  const agent = new Agent({ name: "a", model, tools: [shellTool({ shell }), applyPatchTool({ editor })] });
  const results = await resultsOf(guardAgent(rig, agent, options));
  expect(results.slice(0, 4)).toEqual(
    ["Not that.", "Is it safe?", "ran ***", "Denied by hook"].map((text) => expect.stringContaining(text)),
  );
  expect(ran).toEqual(["hunter2", "notes"]);
});
