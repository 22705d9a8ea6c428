import { describe, expect, test } from "vitest";
import { memoryRig, native, outcomes } from "../support/rig.js";

async function patched(event, payload, patch) {
  const hooks = [native("a", () => patch, { event, required: true }), native("b", () => {}, { event })];
  return (await memoryRig({}, { hooks })).dispatch(event, payload);
}

async function expectRejected(event, payload, patch) {
  const result = await patched(event, payload, patch);
  expect(outcomes(result)).toEqual(["rejected", "applied"]);
  expect(result.payload).toEqual(payload);
  return result;
}

describe("permission", () => {
  test.each([
    ["deny", "allow"],
    [" Blocked ", "ask"],
    ["reject-once", ""],
  ])("%j cannot become %j", async (from, to) => {
    const result = await expectRejected(
      "permission.request",
      { decision: from },
      { decision: to, decision_class: "x" },
    );
    expect(result.decision).toBe("deny");
  });

  test.each([
    [{ decision: "allow" }, "allow", "allow"],
    [{ decision: "block-always" }, "deny", "block-always"],
    [{ deny: true, decision: "allow" }, "deny", "deny"],
    [{}, "none", "ask"],
  ])("%j on a question gives %s", async (patch, decision, left) => {
    expect(await patched("permission.request", { decision: "ask" }, patch)).toMatchObject({
      decision,
      payload: { decision: left },
    });
  });
});

describe("claim", () => {
  const payload = { criteria: { agent_name: "a", priority_min: 5, required_capabilities: ["go"] } };

  test.each([{ priority_min: 4 }, { add_required_capabilities: [" "] }])("%j is rejected", async (patch) => {
    await expectRejected("task.run.pre_claim", payload, patch);
  });

  test("criteria can be tightened", async () => {
    const result = await patched("task.run.pre_claim", payload, {
      priority_min: 6,
      add_required_capabilities: [" go", "gpu "],
    });
    expect(result.payload).toEqual({
      criteria: { agent_name: "a", priority_min: 6, required_capabilities: ["go", "gpu"] },
    });
  });

  test("a denial stands beside a rejected escalation", async () => {
    const result = await patched("task.run.pre_claim", payload, { priority_min: 0, deny: true, deny_reason: "busy" });
    expect(result).toMatchObject({
      decision: "deny",
      payload: { ...payload, denied: true, deny_reason: "busy" },
      runs: [{ outcome: "denied" }],
    });
  });
});

describe("spawn", () => {
  const payload = {
    ttl_seconds: 60,
    parent_permissions: { tools: ["read", "write", "shell"] },
    child_permissions: { tools: ["read", "write"], skills: ["unowned"] },
  };

  test.each([
    { ttl_seconds: 0 },
    { ttl_seconds: 61 },
    { spawn_role: " Coordinator" },
    { child_permissions: { tools: ["shell"] } },
    { child_permissions: { tools: [""] } },
    { child_permissions: { skills: ["unowned"] } },
  ])("%j is rejected", async (patch) => {
    await expectRejected("spawn.pre_create", payload, patch);
  });

  test("the request can be narrowed", async () => {
    const patch = { agent_name: " small ", ttl_seconds: 30, child_permissions: { tools: [" read", "read"] } };
    const result = await patched("spawn.pre_create", payload, patch);
    expect(result.payload).toEqual({
      ...payload,
      agent_name: "small",
      ttl_seconds: 30,
      child_permissions: { tools: ["read"] },
    });
  });
});
