import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { parseEvent } from "../../src/events/hook-event.js";
import { Capture } from "../../src/execution/capture.js";
import { PROTOCOLS } from "../../src/protocols/index.js";
import { aghSkill, bash, memoryRig, native, nodeRig } from "../support/rig.js";

/** What a protocol reads from these bytes on stdout. */
function read(protocol, printed, { cap = 8192, event = "PreToolUse" } = {}) {
  const stdout = new Capture(cap);
  stdout.write(Buffer.from(printed));
  const output = {
    executor: "subprocess",
    exitCode: 0,
    stdout: stdout.text(),
    stderr: "",
    truncated: stdout.truncated,
  };
  return PROTOCOLS[protocol].interpret({ ...output, stdoutEnd: stdout.end() }, parseEvent(event, bash()), {
    protocol,
    mode: "sync",
  });
}

const DENIAL = '{"decision":"block","reason":"No."}';
const LONG = "x".repeat(20_000);

describe.each(["agh", "claude-code", "skillkit"])("in the protocol %s", (protocol) => {
  test.each([
    ["a raw line break", '{"decision":"block","reason":"No.\nUse tea."}', "No.\nUse tea."],
    ["quotes in the reason", '{"reason":"No "rm", or {"a": 1} here","decision":"block"}', 'No "rm", or {"a": 1} here'],
    ["a Windows path", '{"reason":"Not C:\\Users","decision":"block"}', "Not C:\\Users"],
    ["single quotes", "{'deny': True, 'reason': 'It's no.'}", "It's no."],
    ["no quotes", "{decision:block,reason:No.}", "No."],
    ["curly quotes", "{“decision”: “block”, “reason”: “No.”}", "No."],
    ["escaped quotes", JSON.stringify(DENIAL), "No."],
    ["a trailing comma", '{\n  "reason": "No.",\n  "deny": true,\n}', "No."],
    ["a missing comma", '{"reason": "No." "decision": "block"}', "No."],
    ["a missing brace", '{"hookSpecificOutput":{"permissionDecision":"deny","permissionDecisionReason":"No."}', "No."],
    ["a log line before broken JSON", "checking\n{'decision': 'block', 'reason': 'No.'}\n", "No."],
    ["a list around it", `[${DENIAL}]`, "No."],
    ["colours", `\x1b[31m${DENIAL}\x1b[0m`, "No."],
    ["UTF-16", Buffer.from(`\ufeff${DENIAL}\r\n`, "utf16le"), "No."],
    ["a cut after it", `{"decision":"block","reason":"${LONG}"}`, /^x{8000}/],
    ["a cut before it", `{"reason":"${LONG}","decision":"block"}`, /^x{8000}/],
    ["a cut in the log before it", `${LONG}\n${DENIAL}`, "No."],
    ["Cursor's keys", '{"permission":"deny","user_message":"No."}', "No."],
    ["Copilot's keys", '{"permissionDecision":"deny","permissionDecisionReason":"No."}', "No."],
    ["snake case", '{"hook_specific_output":{"permission_decision":"DENY"},"reason":"No."}', "No."],
    ["an approval beside it", '{"decision":"allow","block":true,"reason":"No."}', "No."],
  ])("a denial with %s stands, with a warning", (_what, printed, reason) => {
    const answer = read(protocol, printed);
    expect([answer.decision, answer.failure, answer.warnings.length]).toEqual(["deny", undefined, 1]);
    expect(answer.reason).toMatch(reason);
  });

  test("a denial after a byte order mark stands", () =>
    expect(read(protocol, `\ufeff${DENIAL}`).decision).toBe("deny"));

  test.each([
    '{"approve":false}',
    '{"allowed":false,"reason":"No."}',
    '{"decison":"block"}',
    '{"result":{"verdict":"unsafe"}}',
    '{"status":"blocked"}',
    '{"hookSpecificOutput":{"hookEventName":"PreToolUse","permisionDecision":"deny"}}',
    '{"hookSpecificOutput":{"hookEventName":"PreToolUse","permissionDecision":"allow"',
    "{'decision': 'approve'}",
    '{"reason": "cut',
    Buffer.from('\ufeff{"continue":true}', "utf16le"),
    JSON.stringify({ tool_input: { decision: "block", content: `${DENIAL}\n`.repeat(900) } }),
  ])("%s has not judged, and decides nothing", (printed) => {
    const { decision = "none", lapse, failure } = read(protocol, printed);
    expect([decision, Boolean(lapse ?? failure)]).toEqual(["none", true]);
  });

  test.each(['{"status":"ok"}', '{"approve":true}'])("%s only gets a warning", (printed) => {
    const { lapse, failure, warnings } = read(protocol, printed);
    expect([lapse, failure, warnings]).toEqual([undefined, undefined, [expect.stringContaining("no key")]]);
  });

  test("a hook that prints its input back has no objection", () => {
    const { decision, lapse, warnings } = read(protocol, JSON.stringify({ ...bash(DENIAL), session_id: "s" }));
    expect([decision, lapse, warnings]).toEqual(["none", undefined, []]);
  });

  test("no change of one character turns a denial into silence or an approval", () => {
    const denials = [
      DENIAL,
      '{"deny":true}',
      '{"hookSpecificOutput":{"hookEventName":"PreToolUse","permissionDecision":"deny"}}',
    ];
    for (const denial of denials) {
      // A text that has lost its first brace is plain text.
      for (let at = 1; at < denial.length; at++) {
        for (const typed of ["", "x", '"', ",", "}", "\n"]) {
          const printed = denial.slice(0, at) + typed + denial.slice(at + 1);
          const { decision, lapse, failure, warnings } = read(protocol, printed);
          expect(decision === "deny" || Boolean(lapse ?? failure ?? warnings?.[0]), printed).toBe(true);
        }
      }
    }
  });

  test("any output gets an answer", () => {
    const text = fc.string({ unit: fc.constantFrom(..."{}[]\"':,\\\n a", '"deny"', "true"), maxLength: 40 });
    fc.assert(
      fc.property(text, (printed) => read(protocol, printed, { cap: 30 }).decision !== "allow"),
      { seed: 5, numRuns: 1000 },
    );
  });
});

test("an example in a text for the model is not an answer", () => {
  const text = "To refuse, print\n{decision: 'block'}\nand exit.";
  expect(read("claude-code", text, { event: "UserPromptSubmit" })).toEqual({ context: [text] });
});

test("a native hook denies in another dialect's keys", async () => {
  const rig = await memoryRig(
    {},
    { hooks: [native("n", () => ({ decision: "deny", reason: "No." }), { required: true })] },
  );
  expect(await rig.dispatch("tool.pre_call", bash())).toMatchObject({ reason: "No.", runs: [{ outcome: "denied" }] });
});

test.each(["subprocess", "sandbox"])(
  "a denial after a reason longer than the cap stands, with the executor %s",
  async (executor) => {
    const hook = { command: "printf", args: ["%s", JSON.stringify({ deny_reason: LONG, deny: true })] };
    const rig = await nodeRig({ ".agh/skills/a/SKILL.md": aghSkill("a", hook) }, { executor });
    expect(await rig.dispatch("tool.pre_call", bash())).toMatchObject({ runs: [{ outcome: "denied" }] });
  },
);
