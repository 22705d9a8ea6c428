import { describe, expect, test } from "vitest";
import { listEvents } from "../../src/index.js";
import { aghSkill, bash, configText, memoryRig, native, outcomes, skillText } from "../support/rig.js";

const run = { command: "true" };

test("the table has AGH's 52 events, nine of which can only be observed", () => {
  const agh = listEvents().filter(({ event }) => event.includes("."));
  expect(agh).toHaveLength(33 + 5 + 9 + 5);
  expect(agh.filter((each) => !each.sync_eligible).map(({ event }) => event)).toEqual([
    "event.pre_record",
    "event.post_record",
    "automation.job.post_fire",
    "automation.trigger.post_fire",
    "automation.run.completed",
    "automation.run.failed",
    "message.delta",
    "permission.resolved",
    "permission.denied",
  ]);
  expect(listEvents({ family: "tool" })[0]).toMatchObject({
    payload_schema: "ToolPreCallPayload",
    patch_schema: "ToolCallPatch",
  });
});

test("each source has its default priority, and an explicit 0 is kept", async () => {
  const rig = await memoryRig(
    {
      "skillrig.toml": configText({ name: "c", ...run }, { name: "zero", priority: 0, ...run }),
      ".agh/skills/s/SKILL.md": aghSkill("s", run),
    },
    { hooks: [native("n", () => {})] },
  );
  expect(rig.listHooks().map(({ order, name, priority, timeout_ms }) => [order, name, priority, timeout_ms])).toEqual([
    [1, "n", 1000, 5000],
    [2, "c", 500, 5000],
    [3, "zero", 0, 5000],
    [4, "s", 0, 5000],
  ]);
});

test("the nested executor form and matcher.autonomy are read", async () => {
  const rig = await memoryRig({
    "skillrig.toml": `[[hooks.declarations]]
name = "claims"
event = "task.run.pre_claim"
timeout = 2000000000
[hooks.declarations.matcher.autonomy]
workflow_id = "ship-*"
[hooks.declarations.executor]
kind = "subprocess"
command = "node"
args = ["a b.js"]
env = { MODE = "strict" }`,
  });
  expect(rig.hookInfo("claims")).toMatchObject([
    {
      mode: "async",
      timeout_ms: 2000,
      matcher: { autonomy: { workflow_id: "ship-*" } },
      runs: 'node "a b.js"',
      env: ["MODE"],
      line: 1,
    },
  ]);
});

describe("an invalid config declaration is reported on its line, and the others load", () => {
  test.each([
    [{ event: "on_session_stopped" }, "event", /session\.post_stop/],
    [{ event: "tool.precall" }, "event", /Did you mean "tool\.pre_call"/],
    [{ event: "message.delta" }, "mode", /supports only async hooks/],
    [{ mode: "async", required: true }, "required", /must be sync/],
    [{ mode: "synk" }, "mode", /Did you mean "sync"/],
    [{ timeout: "5" }, "timeout", /"5s"/],
    [{ timeout: "-1s" }, "timeout", /negative/],
    [{ priority: 2 ** 31 }, "priority", /priority/],
    [{ matcher: { tool_name: "[a" } }, "matcher", /never closed/],
    [{ matcher: { agent_name: "x" } }, "matcher", /cannot be matched by agent_name/],
    [{ event: "agent.spawned", matcher: { agent_type: "x" } }, "matcher", /cannot be matched by agent_type/],
    [{ matcher: { autonomy: { task_id: "x" } } }, "matcher", /autonomy\.task_id/],
    [{ matcher: { tool_read_only: "false" } }, "matcher", /Remove the quotes/],
    [{ executor: { command: "x" } }, "command", /outside the "executor" table/],
    [{ executor: { kind: "native" } }, "executor", /Only the host/],
    [{ args: "-v" }, "args", /Write \["-v"\]/],
    [{ timout: "1s" }, "timout", /Did you mean "timeout"/],
  ])("%j", async (fields, key, said) => {
    const text = configText({ name: "bad", ...run, ...fields }, { name: "good", ...run });
    const rig = await memoryRig({ "skillrig.toml": text });
    const line = text.split("\n").findIndex((each) => each.startsWith(`${key} =`)) + 1;
    expect(rig.diagnostics).toMatchObject([{ severity: "error", path: "/work/skillrig.toml", line }]);
    expect(`${rig.diagnostics[0].message} ${rig.diagnostics[0].hint}`).toMatch(said);
    expect(rig.listHooks().map(({ name }) => name)).toEqual(["good"]);
  });
});

test("a typo in a required guard makes it deny", async () => {
  const rig = await memoryRig({
    "skillrig.toml": configText({ name: "gate", required: true, timeout: "soon", ...run }),
  });
  const result = await rig.dispatch("tool.pre_call", bash());
  expect(result).toMatchObject({ decision: "deny", reason: expect.stringContaining("skillrig.toml:6") });
  expect(outcomes(result)).toEqual(["failed"]);
});

test.each([{ name: "x" }, { required: true }, { executor: {} }, { command: " " }, { timeout: 5 }])(
  "%j in a skill's hook fails that skill alone",
  async (fields) => {
    const rig = await memoryRig({
      ".agh/skills/a/SKILL.md": aghSkill("a", run, { ...run, ...fields }),
      ".agh/skills/b/SKILL.md": skillText("b"),
    });
    expect(rig.listSkills().map(({ name }) => name)).toEqual(["b"]);
    expect(rig.listHooks()).toEqual([]);
    expect(rig.diagnostics).toContainEqual(expect.objectContaining({ code: "invalid-hook", line: 4 }));
  },
);

test("an invalid native hook throws", async () => {
  await expect(memoryRig({}, { hooks: [native("n", () => {}, { event: "nope" })] })).rejects.toMatchObject({
    code: "HOOK_VALIDATION_FAILED",
  });
});

describe("config files", () => {
  test("merge by name, skillrig.toml over the workspace's over the global one", async () => {
    const rig = await memoryRig({
      "~/.agh/config.toml": `[providers.x]\nany = 1\n${configText({ name: "a", priority: 1, ...run }, { name: "b", priority: 1, ...run })}`,
      ".agh/config.toml": configText({ name: "b", priority: 2, ...run }, { name: "c", priority: 2, ...run }),
      "skillrig.toml": configText({ name: "c", enabled: false, ...run }),
    });
    expect(rig.diagnostics).toEqual([]);
    expect(rig.listHooks().map(({ name, priority }) => [name, priority])).toEqual([
      ["b", 2],
      ["a", 1],
    ]);
  });

  test("disabled skills add up, and their hooks never run", async () => {
    const rig = await memoryRig({
      "~/.agh/config.toml": '[skills]\ndisabled_skills = ["a"]',
      ".agh/config.toml": '[skills]\ndisabled_skills = ["b"]',
      ".agh/skills/a/SKILL.md": aghSkill("a", run),
      ".agh/skills/b/SKILL.md": aghSkill("b", run),
    });
    expect((await rig.dispatch("tool.pre_call", bash())).runs).toEqual([]);
    expect(rig.listHooks({ all: true }).map(({ dormant }) => dormant)).toEqual(Array(2).fill("its skill is disabled"));
  });

  test.each([
    ["[hooks]\nfail_close = true", /skillrig\.toml:2: .*Did you mean "fail_closed"/],
    ["version = 2", /newer skillrig/],
    ["[hooks\n", /skillrig\.toml:1: This is not TOML/],
  ])("%j stops the load, since policy is not guessed at", async (text, said) => {
    await expect(memoryRig({ "skillrig.toml": text })).rejects.toThrow(said);
  });

  test("skillrig's own settings are not taken from AGH's file", async () => {
    const rig = await memoryRig({ ".agh/config.toml": "[hooks]\nfail_closed = true" });
    expect(rig.settings.hooks.fail_closed).toBe(false);
    expect(rig.diagnostics).toMatchObject([{ severity: "warning", line: 2 }]);
  });

  test("a reload that fails leaves the old hooks in force", async () => {
    const rig = await memoryRig({ "skillrig.toml": configText({ name: "a", ...run }) });
    rig.fs.writeFile("/work/skillrig.toml", "[[hooks.decl");
    await expect(rig.reload()).rejects.toMatchObject({ code: "INVALID_CONFIG" });
    expect(rig.listHooks()).toHaveLength(1);
  });
});
