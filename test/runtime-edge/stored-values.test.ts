import { afterEach, expect, test, vi } from "vitest";
import { createEdgeRuntime } from "../../runtime-edge/runtime.js";
import { createMemoryStore } from "../../src/index.js";
import { bash, prints, skillText } from "../support/rig.js";

const GUARD = { name: "guard", event: "tool.pre_call", mode: "sync", timeout: "30s", ...prints({ deny: true }) };
const later = (ms) => vi.useFakeTimers({ now: Date.now() + ms, toFake: ["Date"] });
afterEach(() => vi.useRealTimers());

async function instance(store) {
  const files = { "/w/.claude/skills/a/SKILL.md": skillText("a") };
  const { rig, refreshIfDue } = await createEdgeRuntime({ files, workspace: "/w" }, store);
  /** What a request finds after this much time. */
  const after = async (ms) => {
    later(ms);
    await refreshIfDue();
    return {
      hooks: rig.listHooks().map(({ name }) => name),
      missing: rig.health().missing.map(({ guard }) => guard),
      notices: rig.health().notices,
    };
  };
  return { rig, after };
}

test("deleting the last managed hook removes it from every instance", async () => {
  const store = createMemoryStore();
  const [one, other] = [await instance(store), await instance(store)];
  await one.rig.createHook(GUARD);
  expect((await other.after(4000)).hooks).toEqual(["guard"]);
  await one.rig.deleteHook("guard");
  const none = { hooks: [], missing: [], notices: [] };
  expect([await one.after(0), await other.after(4000)]).toEqual([none, none]);
});

test("a copy that cannot be renewed stays in use, and becomes a lapse once it is old", async () => {
  const store = createMemoryStore();
  const edge = await instance(store);
  await edge.rig.createHook(GUARD);
  const values = vi.spyOn(store, "values").mockRejectedValue(new Error("down"));
  expect(await edge.after(4000)).toMatchObject({ hooks: ["guard"], missing: [] });
  expect(await edge.after(60_000)).toMatchObject({ hooks: ["guard"], missing: ["managed hooks"] });
  values.mockRestore();
  expect(await edge.after(0)).toMatchObject({ hooks: ["guard"], missing: [] });
});

test("a skill that an admin disabled is disabled on an instance that started while the store was down", async () => {
  const store = createMemoryStore();
  await (await instance(store)).rig.setSkillEnabled("a", false);
  vi.spyOn(store, "values").mockRejectedValueOnce(new Error("down"));
  const edge = await instance(store);
  expect(edge.rig.health().ok).toBe(false);
  await edge.after(0);
  expect([edge.rig.health().ok, edge.rig.findSkill("a").enabled]).toEqual([true, false]);
});

test("an edit whose request was cancelled does not stop its instance from following the store", async () => {
  const store = createMemoryStore();
  const [one, other] = [await instance(store), await instance(store)];
  // A cancelled request's calls never end, and its timers never fire.
  vi.useFakeTimers({ toFake: ["setTimeout"] });
  await new Promise((hung) => {
    vi.spyOn(store, "setValue").mockImplementationOnce(() => new Promise(hung));
    void one.rig.createHook({ ...GUARD, name: "cancelled" });
  });
  vi.useRealTimers();
  await other.rig.createHook(GUARD);
  expect((await one.after(11_000)).hooks).toEqual(["guard"]);
});

test.each([
  ["is not JSON", "{"],
  ["has a newer version", '{"version":2}'],
  [
    "is not a valid hook",
    '{"version":1,"created":{"name":"bad","event":"tool.precall","mode":"sync","command":"true"}}',
  ],
])("a stored hook that %s is a lapse, and the other stored hooks still run", async (_what, value) => {
  const store = createMemoryStore();
  await store.setValue("managed-hook:bad", value);
  await store.setValue("managed-hook:guard", JSON.stringify({ version: 1, created: GUARD }));
  const { rig } = await instance(store);
  expect(rig.health().missing).toHaveLength(1);
  expect((await rig.dispatch("tool.pre_call", bash())).runs).toMatchObject([{ hook_name: "guard", outcome: "denied" }]);
});
