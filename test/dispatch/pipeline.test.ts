import { setTimeout as sleep } from "node:timers/promises";
import { describe, expect, test, vi } from "vitest";
import { bash, memoryRig, names, native, nodeRig, outcomes } from "../support/rig.js";

const rigWith = (hooks, settings = {}) => memoryRig({}, { hooks, settings: { hooks: settings } });
const observer = (name, run) => native(name, run, { mode: "async" });
const fails = () => {
  throw new Error("cracked");
};
const untilAborted = (_payload, { signal }) =>
  new Promise((resolve) => signal.addEventListener("abort", () => resolve({})));

describe("the sync chain", () => {
  test("each hook sees the earlier patches, and matching is done once, on the original", async () => {
    const rig = await rigWith([
      native("a", () => ({ tool_name: "Other", tool_input: { command: "one" } })),
      native("b", ({ tool_input }) => ({ tool_input: { command: `${tool_input.command} two` } }), {
        matcher: { tool_name: "Bash" },
      }),
      native("c", () => ({ deny: true }), { matcher: { tool_name: "Other" } }),
    ]);
    expect(await rig.dispatch("tool.pre_call", bash())).toMatchObject({
      decision: "none",
      payload: { tool_name: "Other", tool_input: { command: "one two" } },
    });
  });

  test("the caller's payload is never changed, and keeps false values and unknown fields", async () => {
    const payload = bash("ls", { read_only: false, mine: { deep: [0] } });
    const rig = await rigWith([
      native("a", (seen) => {
        seen.mine.deep.push(1);
        return { tool_input: null, title: "not a field of this event" };
      }),
    ]);
    const result = await rig.dispatch("tool.pre_call", payload);
    expect(payload).toEqual(bash("ls", { read_only: false, mine: { deep: [0] } }));
    expect(result.payload).toEqual({ ...payload, tool_input: null });
  });

  test("a denial applies the rest of its patch, and ends everything", async () => {
    const later = vi.fn();
    const rig = await rigWith([
      native("a", () => ({ deny: true, deny_reason: "no", tool_name: "X" })),
      native("b", later),
      observer("c", later),
    ]);
    const result = await rig.dispatch("tool.pre_call", bash(), { wait: true });
    expect(result).toMatchObject({
      decision: "deny",
      reason: "no",
      payload: { tool_name: "X" },
      runs: [{ outcome: "denied" }],
    });
    expect(later).not.toHaveBeenCalled();
  });

  test.each([
    ["agent.spawned", { deny: true }, "none"],
    ["automation.job.pre_fire", { deny: true }, "none"],
    ["automation.job.pre_fire", { cancel: true }, "deny"],
    ["tool.post_call", { deny: true }, "deny"],
  ])("on %s, %j gives %s", async (event, patch, decision) => {
    const rig = await rigWith([native("a", () => patch, { event })]);
    expect(await rig.dispatch(event, {})).toEqual(expect.objectContaining({ decision, payload: {} }));
  });

  test("a failure lets the chain go on, unless the hook is required or the operator fails closed", async () => {
    const dispatch = async (more, settings) =>
      (await rigWith([native("a", fails, more), native("b", () => {})], settings)).dispatch("tool.pre_call", bash());
    const open = await dispatch({});
    expect([open.decision, outcomes(open)]).toEqual(["none", ["failed", "applied"]]);
    for (const closed of [await dispatch({ required: true }), await dispatch({}, { fail_closed: true })]) {
      expect(closed).toMatchObject({
        decision: "deny",
        reason: 'Hook "a" failed: threw: cracked',
        runs: [{ outcome: "failed" }],
      });
    }
  });

  test("a native hook that never answers times out", async () => {
    const rig = await rigWith([native("a", () => new Promise(() => {}), { timeout: "20ms" })]);
    expect((await rig.dispatch("tool.pre_call", bash())).runs).toMatchObject([{ error: "timed out after 20ms" }]);
  });

  test("added context blocks are listed as context", async () => {
    const add = ({ context_blocks }) => ({ context_blocks: [...context_blocks, { text: "new" }] });
    const rig = await rigWith([native("a", add, { event: "input.pre_submit", matcher: { input_class: "user" } })]);
    const result = await rig.dispatch("input.pre_submit", {
      input_class: "user_message",
      context_blocks: [{ text: "old" }],
    });
    expect(result.context).toEqual(["new"]);
  });

  test("an abort ends the running hook and rejects the dispatch", async () => {
    const controller = new AbortController();
    const later = vi.fn();
    const aborts = (payload, context) => {
      const ended = untilAborted(payload, context);
      controller.abort(new Error("enough"));
      return ended;
    };
    const rig = await rigWith([native("a", aborts), native("b", later)]);
    await expect(rig.dispatch("tool.pre_call", bash(), { signal: controller.signal })).rejects.toThrow("enough");
    expect(later).not.toHaveBeenCalled();
  });
});

test.each([
  ["event.pre_record", { acp_event_type: "x*" }, { record_type: "xy" }],
  ["session.pre_stop", { workspace_root: "/srv/*" }, { workspace: "/srv/app" }],
  ["message.end", { message_role: "user", message_delta_type: "text" }, { role: "user", delta_type: "text" }],
  ["context.pre_compact", { compaction_reason: "auto", compaction_strategy: "s" }, { reason: "auto", strategy: "s" }],
  ["permission.request", { tool_name: "edit" }, { tool_call: { kind: "edit" } }],
  ["spawn.reaped", { autonomy: { spawn_role: "work?r" } }, { spawn_role: "worker" }],
  ["tool.pre_call", { tool_read_only: true }, { read_only: true }],
  ["tool.pre_call", { tool_namespace: "git", tool_read_only: false }, { tool_name: "mcp__git__push" }],
])("on %s, %j reads its own payload field", async (event, matcher, payload) => {
  const rig = await rigWith([native("a", () => {}, { event, matcher, mode: "async" })]);
  expect(names(await rig.dispatch(event, payload, { wait: true }))).toEqual(["a"]);
  expect(names(await rig.dispatch(event, {}, { wait: true }))).toEqual([]);
});

test.each([
  ["tool.precall", {}, "UNKNOWN_EVENT"],
  ["tool.pre_call", [], "INVALID_PAYLOAD"],
  ["tool.pre_call", { tool_name: 5 }, "INVALID_PAYLOAD"],
  ["tool.pre_call", { tool_input: JSON.parse("[".repeat(200) + "]".repeat(200)) }, "INVALID_PAYLOAD"],
])("a caller's mistake is refused: %s %#", async (event, payload, code) => {
  await expect((await rigWith([])).dispatch(event, payload)).rejects.toMatchObject({ code });
});

describe("async hooks", () => {
  test("see the patched payload, and change nothing", async () => {
    const seen = vi.fn(() => ({ deny: true, tool_name: "Ignored" }));
    const rig = await rigWith([native("a", () => ({ tool_name: "Patched" })), observer("b", seen)]);
    const result = await rig.dispatch("tool.pre_call", bash(), { wait: true });
    expect(seen.mock.calls[0][0].tool_name).toBe("Patched");
    expect(result).toMatchObject({
      decision: "none",
      payload: { tool_name: "Patched" },
      runs: [{}, { outcome: "applied" }],
    });
  });

  test("run four at a time behind a queue of 64, and the rest are dropped", async () => {
    let [busy, most] = [0, 0];
    const work = async () => {
      most = Math.max(most, ++busy);
      await sleep(10);
      busy--;
    };
    const rig = await rigWith(Array.from({ length: 70 }, (_, at) => observer(`h#${at}`, work)));
    const result = await rig.dispatch("tool.pre_call", bash(), { wait: true });
    expect(outcomes(result)).toEqual([...Array(68).fill("applied"), "dropped", "dropped"]);
    expect(most).toBe(4);
  });

  test("do not hold up the answer, see the payload as it was then, and are drained on close", async () => {
    const seen = [];
    const rig = await rigWith([
      observer("a", async ({ tool_input }) => void seen.push(await sleep(20, tool_input.command))),
    ]);
    const payload = bash("then");
    await rig.dispatch("tool.pre_call", payload);
    payload.tool_input.command = "later";
    expect(seen).toEqual([]);
    await rig.close();
    expect(seen).toEqual(["then"]);
    await expect(rig.dispatch("tool.pre_call", bash())).rejects.toMatchObject({ code: "RUNTIME_CLOSED" });
  });

  test("are ended when the drain runs out", async () => {
    const rig = await rigWith([observer("a", untilAborted), observer("b", untilAborted)], {
      drain_timeout: "200ms",
      async_workers: 1,
    });
    const dispatched = rig.dispatch("tool.pre_call", bash(), { wait: true });
    await rig.close();
    expect((await dispatched).runs).toMatchObject([
      { outcome: "failed", error: "was cancelled" },
      { outcome: "dropped" },
    ]);
  });
});

describe("depth", () => {
  const again = (depths, via) => async (payload, context) => {
    depths.push(`${payload.turn_id}${context.depth}`);
    await sleep(2);
    await via(context)
      .dispatch("tool.pre_call", payload)
      .catch((error) => depths.push(error.code));
  };

  test("stops at 3 for each of several dispatches at once", async () => {
    const depths = [];
    const rig = await rigWith([
      native(
        "a",
        again(depths, (context) => context),
      ),
    ]);
    await Promise.all(["x", "y"].map((turn_id) => rig.dispatch("tool.pre_call", { turn_id })));
    expect(depths.sort()).toEqual([...Array(2).fill("DISPATCH_DEPTH_EXCEEDED"), "x1", "x2", "x3", "y1", "y2", "y3"]);
  });

  test("on Node, counts a hook that dispatches on the runtime itself", async () => {
    const depths = [];
    const rig = await nodeRig(
      {},
      {
        hooks: [
          native(
            "a",
            again(depths, () => rig),
          ),
        ],
      },
    );
    await Promise.all(["x", "y"].map((turn_id) => rig.dispatch("tool.pre_call", { turn_id })));
    expect(depths.sort().slice(2)).toEqual(["x1", "x2", "x3", "y1", "y2", "y3"]);
  });

  test("skips async hooks past the limit", async () => {
    const rig = await rigWith([observer("a", fails)]);
    const { runs } = await rig.dispatch("tool.pre_call", bash(), { parentDepth: 3, wait: true });
    expect(runs).toMatchObject([{ outcome: "skipped", dispatch_depth: 3 }]);
  });
});
