import { expect, test } from "vitest";
import { memoryRig, native } from "../support/rig.js";

const input = { command: "make" };

test.each([
  { tool_id: "Bash", tool_input: input },
  { toolName: "Bash", toolInput: input },
  { toolName: "Bash", toolArgs: JSON.stringify(input) },
])("a guard sees %j as a tool call", async (payload) => {
  const guard = ({ tool_name, tool_input }) => ({ deny: true, deny_reason: `${tool_name} ${tool_input.command}` });
  const rig = await memoryRig({}, { hooks: [native("n", guard, { matcher: { tool_name: "Bash" } })] });
  expect(await rig.dispatch("tool.pre_call", payload)).toMatchObject({ decision: "deny", reason: "Bash make" });
});

test("a patch comes back under the names that the caller used", async () => {
  const rig = await memoryRig({}, { hooks: [native("n", () => ({ tool_input: input }))] });
  const { payload } = await rig.dispatch("tool.pre_call", { toolName: "Bash", toolInput: {} });
  expect(payload).toEqual({ toolName: "Bash", toolInput: input });
});

test("an AGH matcher for Task holds for Agent", async () => {
  const rig = await memoryRig({}, { hooks: [native("n", () => ({ deny: true }), { matcher: { tool_name: "Task" } })] });
  expect((await rig.dispatch("tool.pre_call", { tool_name: "Agent" })).decision).toBe("deny");
});
