import { expect, onTestFinished, test, vi } from "vitest";
import { bash, memoryRig, native } from "../support/rig.js";

test("a native hook can ask, with its patch, and a denial in the same answer wins", async () => {
  const run = ({ tool_input }) => ({
    ask: true,
    ask_reason: "Sure?",
    deny: tool_input.command === "rm",
    tool_input: { command: "b" },
  });
  const rig = await memoryRig({}, { hooks: [native("n", run)] });
  const asked = await rig.dispatch("tool.pre_call", bash());
  expect(asked).toMatchObject({ decision: "ask", reason: "Sure?", payload: bash("b") });
  expect(asked.runs[0].warnings ?? []).toEqual([]);
  expect((await rig.dispatch("tool.pre_call", bash("rm"))).decision).toBe("deny");
});

test("a native hook that denies without a mode is reported once, with the fix", async () => {
  const warn = vi.spyOn(console, "warn").mockImplementation(() => {});
  onTestFinished(() => warn.mockRestore());
  const rig = await memoryRig({}, { hooks: [{ name: "n", event: "tool.pre_call", run: () => ({ deny: true }) }] });
  for (const command of ["a", "b"]) await rig.dispatch("tool.pre_call", bash(command), { wait: true });
  expect(warn.mock.calls).toEqual([[expect.stringMatching(/"n".*mode: "sync"/)]]);
});
