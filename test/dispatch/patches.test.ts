import { describe, expect, test } from "vitest";
import { bash, memoryRig, native, skillText } from "../support/rig.js";

const textOf = (...lines) => ["*** Begin Patch", ...lines, "*** End Patch"].join("\n");
const patch = (...lines) => ({
  session_id: "s",
  cwd: "/project",
  tool_name: "apply_patch",
  tool_input: { command: textOf(...lines) },
});
const TWO_FILES = patch("*** Add File: a", "+one", "*** Update File: b", "@@ top", " same", "-old", "+new");

const on = (tool_name, run, more = {}) => native(`on ${tool_name}`, run, { matcher: { tool_name }, ...more });
const onFiles = (run, more) => [on("Write", run, more), on("Edit", run, more)];
const denyEnv = ({ tool_input }) => ({ deny: tool_input.file_path === "/project/.env", deny_reason: "secret" });
const judge = async (hooks, payload, options) =>
  (await memoryRig({}, { hooks })).dispatch("PreToolUse", payload, options);

/** A hook that keeps its payloads. */
function spy() {
  const seen = [];
  return Object.assign((payload) => void seen.push(payload), { seen });
}

describe("a patch", () => {
  test("is one Write or Edit for each file that it names, with the original call beside it", async () => {
    const hook = spy();
    const payload = patch(
      ...["*** Add File: src/../a", "+one", "+two"],
      ...["*** Update File: /b", "*** Move to: c", "@@", " same", "-old", "+new", "@@", "+last", "*** End of File"],
      "*** Delete File: d",
    );
    const result = await judge([native("all", hook)], payload);
    expect(hook.seen.map((each) => [each.tool_name, each.file_operation, each.tool_input])).toEqual([
      ["Write", "add", { file_path: "/project/a", content: "one\ntwo\n" }],
      ["Edit", "update", { file_path: "/b", old_string: "same\nold", new_string: "same\nnew\nlast" }],
      ["Write", "move", { file_path: "/project/c", content: "same\nnew\nlast" }],
      ["Write", "delete", { file_path: "/project/d", content: "" }],
    ]);
    expect(hook.seen[3].original_call).toEqual({ tool_name: "apply_patch", tool_input: payload.tool_input });
    expect(result.payload).toEqual(payload);
    expect(result.lapses).toBeUndefined();
  });

  test.each([
    ["as the last file", textOf("*** Add File: a", "+x", "*** Add File: .env", "+x")],
    ["by a deletion", textOf("*** Delete File: .env")],
    ["by a move", textOf("*** Update File: a", "*** Move to: .env", "@@", "+x")],
    ["in a padded header", textOf("*** Add File: a", "+x", " \u0085*** Add File: .env \t", "+x")],
    ["with no space after the colon", textOf("*** Add File:.env", "+x")],
    ["with CRLF", textOf("*** Add File: .env", "+x").replaceAll("\n", "\r\n")],
    ["in a here-document", `<<'EOF'\n${textOf("*** Delete File: .env")}\nEOF`],
    ["after an early end", textOf("*** Delete File: a", "*** End Patch", "*** Delete File: .env")],
    ["though it is cut off", "*** Begin Patch\n*** Delete File: .env"],
  ])("is denied if it names a guarded file %s", async (_, command) => {
    const result = await judge(onFiles(denyEnv), { ...patch(), tool_input: { command } });
    expect(result).toMatchObject({ decision: "deny", reason: expect.stringMatching(/^secret/) });
  });

  test.each([(text) => text, (patchText) => ({ patchText }), (text) => ({ command: ["apply_patch", text] })])(
    "is found in each form of input: %s",
    async (wrap) => {
      const result = await judge(onFiles(denyEnv), { ...patch(), tool_input: wrap(textOf("*** Delete File: .env")) });
      expect(result.decision).toBe("deny");
    },
  );

  test("does not name a file in its content, and a denial says which file it is about", async () => {
    const quoting = patch("*** Add File: a", "+*** Add File: .env", "*** Update File: b", " *** Add File: .env", "+x");
    expect(await judge(onFiles(denyEnv), quoting)).toMatchObject({ decision: "none", runs: [{}, {}] });
    const { reason } = await judge(onFiles(denyEnv), patch("*** Delete File: a", "*** Delete File: .env"));
    expect(reason).toBe("secret\nThis is about .env.");
  });

  test("reaches a hook that was written for apply_patch once, and whole", async () => {
    const hook = spy();
    await judge([on("apply_patch", hook)], TWO_FILES);
    expect(hook.seen).toMatchObject([TWO_FILES]);
  });

  test("is judged by file after a hook for apply_patch has rewritten it", async () => {
    const rewrite = on("apply_patch", () => ({ tool_input: patch("*** Delete File: .env").tool_input }));
    expect((await judge([rewrite, ...onFiles(denyEnv)], TWO_FILES)).decision).toBe("deny");
  });

  test("takes a hook's rewrites of paths and content, and a required hook for apply_patch judges the result", async () => {
    const shout = ({ tool_input: input }) => ({
      tool_input: JSON.parse(
        JSON.stringify(input)
          .replace(/one|new(?!_)/, "LOUD")
          .replace("/a", "/moved"),
      ),
    });
    const whole = spy();
    const hooks = [...onFiles(shout), on("apply_patch", whole, { required: true })];
    const { payload } = await judge(hooks, TWO_FILES, { recheckRewrites: true });
    const lines = ["*** Update File: /project/b", "@@ top", "-same", "-old", "+same", "+LOUD"];
    expect(payload).toEqual(patch("*** Add File: /project/moved", "+LOUD", ...lines));
    expect(whole.seen.at(-1).tool_input).toEqual(payload.tool_input);
  });

  test.each([
    [{ file_path: "a\n*** Delete File: .env" }, patch("*** Add File: a", "+x")],
    [{ content: "kept" }, patch("*** Delete File: a")],
    [{ new_string: "one line" }, patch("*** Update File: a", "@@", "+x", "@@", "+y")],
  ])("is denied if it cannot express the rewrite %j", async (change, payload) => {
    const result = await judge(
      onFiles(({ tool_input }) => ({ tool_input: { ...tool_input, ...change } })),
      payload,
    );
    expect(result).toMatchObject({ decision: "deny", reason: expect.stringContaining("cannot express"), payload });
  });

  test.each([
    { command: "--- a/x\n+++ b/x" },
    { command: textOf("*** Copy File: a") },
    { command: "a", patch: "b" },
    {},
  ])("that cannot be read is a lapse, which a required guard turns into a denial: %j", async (tool_input) => {
    const payload = { ...patch(), tool_input };
    const lapses = [{ kind: "input", guard: "on Edit", message: expect.stringContaining("patch cannot be read") }];
    expect(await judge([on("Edit", denyEnv)], payload)).toMatchObject({ decision: "none", lapses });
    expect((await judge([on("Edit", denyEnv, { required: true })], payload)).decision).toBe("deny");
    expect((await judge([on("Bash", denyEnv, { required: true })], payload)).lapses).toBeUndefined();
  });

  test("runs an async hook for each file, and for none if one file is denied", async () => {
    const audit = native("audit", () => {}, { mode: "async" });
    expect((await judge([audit], TWO_FILES, { wait: true })).runs).toHaveLength(2);
    const denied = await judge([audit, on("Edit", () => ({ deny: true }))], TWO_FILES, { wait: true });
    expect(denied.runs.map((run) => run.hook_name)).toEqual(["on Edit"]);
  });

  test("of many files does not repeat its text for each of them", async () => {
    const hook = spy();
    await judge([on("Write", hook)], patch(...Array.from({ length: 200 }, (_, at) => `*** Delete File: ${at}`)));
    expect(hook.seen).toHaveLength(200);
    expect(hook.seen[0].original_call).toEqual({ tool_name: "apply_patch" });
  });
});

describe("tool rules on a patch", () => {
  test.each([
    [{ "disallowed-tools": "Edit(b)" }, "deny"],
    [{ "disallowed-tools": "Edit(c)" }, "none"],
    [{ "disallowed-tools": "apply_patch" }, "deny"],
    [{ "allowed-tools": "Edit(a) Edit(b)" }, "allow"],
    [{ "allowed-tools": "Edit(a)" }, "deny"],
    [{ "allowed-tools": "apply_patch" }, "allow"],
  ])("%j gives %s", async (fields, decision) => {
    const rig = await memoryRig({ ".claude/skills/s/SKILL.md": skillText("s", fields) });
    const payload = { ...TWO_FILES, cwd: "/work" };
    await rig.activate("s", { sessionId: "s", approved: true });
    expect((await rig.dispatch("PreToolUse", payload)).decision).toBe(decision);
    expect(rig.checkTool(payload, ["s"]).decision).toBe(decision);
  });

  test("`if` chooses a hook by file, and an agent is not given the approval of the files", async () => {
    const handlers = (rule) => [{ hooks: [{ type: "command", command: "x", if: rule }] }];
    const rig = await memoryRig({
      ".claude/skills/s/SKILL.md": skillText("s", { hooks: { PreToolUse: handlers("Edit(b)") } }),
    });
    const [{ name }] = rig.listHooks();
    const stdout = JSON.stringify({ hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision: "allow" } });
    const run = (payload, more) =>
      rig.dispatch("PreToolUse", payload, { simulate: true, replies: { [name]: { stdout } }, ...more });
    expect(await run(TWO_FILES)).toMatchObject({ decision: "none", runs: [{ decision: "allow" }] });
    const onlyB = patch("*** Update File: b", "+x");
    expect((await run(onlyB)).decision).toBe("allow");
    expect((await run(onlyB, { client: "codex" })).decision).toBe("none");
    expect((await run(bash())).runs).toEqual([]);
  });
});
