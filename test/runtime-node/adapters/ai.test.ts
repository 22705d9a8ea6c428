import { generateText, stepCountIs, tool } from "ai";
import { MockLanguageModelV3 } from "ai/test";
import { expect, test } from "vitest";
import * as z from "zod";
import { guardTools } from "../../../runtime-node/adapters/ai.js";
import { guardedRig, SCRIPT } from "./policy.js";

const inputSchema = z.object({ command: z.string() });

/** Runs a model that makes these calls, one in each step. `results` is what it was told about them. */
async function converse(tools, calls, messages = [{ role: "user", content: "Go." }]) {
  const steps = calls.map(([toolName, input], at) => ({
    type: "tool-call",
    toolCallId: `c${at}`,
    toolName,
    input: JSON.stringify(input),
  }));
  const model = new MockLanguageModelV3({
    doGenerate: async () => ({
      content: [steps.shift() ?? { type: "text", text: "Done." }],
      finishReason: { unified: "tool-calls" },
      usage: { inputTokens: {}, outputTokens: {} },
      warnings: [],
    }),
  });
  const result = await generateText({ model, tools, messages, stopWhen: stepCountIs(20) });
  const parts = model.doGenerateCalls.at(-1).prompt.flatMap(({ role, content }) => (role === "tool" ? content : []));
  const request = result.content.find(({ type }) => type === "tool-approval-request");
  const answer = (approved) => [
    ...messages,
    ...result.response.messages,
    { role: "tool", content: [{ type: "tool-approval-response", approvalId: request.approvalId, approved }] },
  ];
  return { results: parts.map(({ output }) => String(output?.value)), request, answer };
}

test.each(["function", "generator"])(
  "hooks deny, rewrite and mask the calls of a %s, and a skill's guard wakes",
  async (kind) => {
    const { rig, options, execute, ran, seen, told } = await guardedRig();
    async function* stream(input) {
      yield "working";
      yield execute(input);
    }
    const run = tool({ inputSchema, execute: kind === "function" ? execute : stream });
    const { results } = await converse(guardTools(rig, { run }, options), SCRIPT);
    expect(results).toEqual(SCRIPT.map(([, , text]) => expect.stringContaining(text)));
    expect(ran).toEqual(["long", "hunter2", "throw", "crash"]);
    expect(seen.filter((command) => command === "hunter2")).toHaveLength(1);
    expect(told).toContainEqual(expect.stringMatching(/"crash"/));
  },
);

test.each([
  ["a hook asks", "risky", "risky"],
  ["the tool's own rule asks", "sudo ls", "sudo ls"],
  ["the tool's own rule asks about a rewritten input", "escalate", "sudo ls"],
])("a call waits for the user if %s", async (_, command, final) => {
  const { rig, options, execute, ran } = await guardedRig();
  const run = tool({ inputSchema, execute, needsApproval: (input) => input.command.startsWith("sudo") });
  const { answer } = await converse(guardTools(rig, { run }, options), [["run", { command }]]);
  await converse(guardTools(rig, { run }, options), [], answer(false));
  expect(ran).toEqual([]);
  await converse(guardTools(rig, { run }, options), [], answer(true));
  expect(ran).toEqual([final]);
});

test("an ask without approvals, and a rewrite that the schema refuses, are denials that say what to do", async () => {
  const { rig, options, execute, ran } = await guardedRig();
  const run = tool({ inputSchema: z.object({ command: z.string().min(5) }), execute });
  const calls = ["risky", "short"].map((command) => ["run", { command }]);
  const { results } = await converse(guardTools(rig, { run }, { ...options, approvals: false }), calls);
  expect(results).toEqual([
    expect.stringMatching(/Is it safe.*Tell the user/),
    expect.stringContaining('{"command":"long"}'),
  ]);
  expect(ran).toEqual([]);
});

test("a tool that runs elsewhere is reported, and refused under fail_closed", async () => {
  const { rig, options, told } = await guardedRig();
  const tools = { remote: tool({ inputSchema }) };
  guardTools(rig, tools, options);
  expect(told).toEqual([expect.stringContaining('"remote"')]);
  const closed = await guardedRig({ settings: { hooks: { fail_closed: true } } });
  expect(() => guardTools(closed.rig, tools)).toThrow('"remote"');
});
