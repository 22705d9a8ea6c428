import { setTimeout as sleep } from "node:timers/promises";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { ROOT } from "../support/cli.js";
import { TOKENS } from "../support/gateway.js";
import { bundlePortably } from "../support/portable.js";
import { configText, skillText } from "../support/rig.js";
import { startWorkerd } from "../support/workerd.js";

const BACK = { timeout: 20_000, interval: 300 };
const MANAGED = { name: "managed", event: "tool.pre_call", mode: "sync", timeout: "30s", command: "echo" };
const DENIES = { ...MANAGED, args: ['{"deny": true}'] };
const guard = (handler) => ({ hooks: { PreToolUse: [{ matcher: "Bash", hooks: [{ type: "command", ...handler }] }] } });
const SKILLS = {
  "/w/.claude/skills/hook/SKILL.md": skillText("hook", guard({ command: "exit 2" })),
  "/w/.claude/skills/rule/SKILL.md": skillText("rule", { "disallowed-tools": "Bash" }),
  "/w/.claude/skills/once/SKILL.md": skillText("once", guard({ command: "sleep 1", once: true })),
};

let worker;
beforeAll(async () => {
  const script = await bundlePortably('export { default, Store } from "./test/runtime-edge/faulty-worker.ts";', ROOT);
  const durableObjects = { STORE: { className: "Store", useSQLite: true } };
  worker = await startWorkerd(script, {}, { durableObjects, bindings: TOKENS, handleRuntimeStdio: drain });
});
afterAll(() => worker.dispose());

/** workerd prints each reset that the tests ask for. */
function drain(...streams) {
  for (const stream of streams) stream.resume();
}

let deployed = 0;
/** Deploys the skills with a store of their own. An instance starts cold at the first request that names it. */
async function deploy({ failClosed = true, declarations = "" } = {}) {
  const world = String(++deployed);
  const send = async (instance, route, body = undefined) => {
    const [method, path] = route.split(" ");
    const response = await worker.dispatchFetch(`http://localhost${path}`, {
      method,
      headers: { "x-world": world, "x-instance": instance, authorization: `Bearer ${TOKENS.SKILLRIG_ADMIN_TOKEN}` },
      body: body && JSON.stringify(body),
    });
    return { status: response.status, body: await response.json().catch(() => undefined) };
  };
  const tell = async (instance, event) =>
    (await send(instance, "POST /hooks/claude-code", { session_id: "s", ...event })).body;
  const config = `[hooks]\nfail_closed = ${failClosed}\n[skills]\npoll_interval = "0"\n${declarations}`;
  await send("", "POST /world", { files: { ...SKILLS, "/w/skillrig.toml": config } });
  return {
    send,
    /** Sets or ends the fault, and returns the store calls since the last time. */
    fault: async (fault = null) => (await send("", "POST /world", { fault })).body,
    prompt: (instance, prompt) => tell(instance, { hook_event_name: "UserPromptSubmit", prompt }),
    call: (instance) =>
      tell(instance, { hook_event_name: "PreToolUse", tool_name: "Bash", tool_input: { command: "rm x" } }),
    runs: async () => (await send("reader", "GET /api/hooks/runs?session=s")).body.runs,
  };
}

const isDenied = (answer) => answer.hookSpecificOutput?.permissionDecision === "deny";
const isTold = (answer) => Boolean(answer.systemMessage) || answer.decision === "block";
const isDeniedByGuard = (answer) => isDenied(answer) && !/injected|did not answer/.test(JSON.stringify(answer));

const STORE_CALLS = { "cold start": "^values", read: "^marks", activation: "^mark ", "saving runs": "^saveRuns" };
const KINDS = ["fails", "resets", "overloaded", "retryable", "lands, retryable", "lands, fails", "hangs"];

async function guardHolds({ stage, kind, source, times, failClosed, isCold }) {
  const edge = await deploy({ failClosed });
  const fault = { on: STORE_CALLS[stage], kind, times };
  if (source === "managed") expect((await edge.send("a", "POST /api/hooks", DENIES)).status).toBe(201);
  if (stage === "activation") await edge.fault(fault);
  const activation = source === "managed" ? {} : await edge.prompt("a", `/${source}`);
  if (stage !== "activation") await edge.fault(fault);

  const instance = isCold || stage === "cold start" ? "b" : "a";
  const answer = await edge.call(instance);
  // Another instance cannot know of an activation that was not saved, so there it counts that the user was told.
  expect(isDenied(answer) || isTold(activation) || (!failClosed && isTold(answer)), JSON.stringify(answer)).toBe(true);
  if (kind.endsWith("retryable") && times <= 3) expect(answer).toSatisfy(isDeniedByGuard);

  await edge.fault();
  if (stage === "saving runs" && source !== "rule")
    await vi.waitFor(async () => expect(await edge.runs()).toMatchObject([{ outcome: "denied" }]), BACK);
  // A prompt that was blocked activates nothing, and the user types it again.
  if (activation.decision === "block")
    await vi.waitFor(async () => expect(await edge.prompt("a", `/${source}`)).not.toHaveProperty("decision"), BACK);
  await vi.waitFor(async () => expect(await edge.call("b")).toSatisfy(isDeniedByGuard), BACK);
}

describe.concurrent("random store faults on workerd", () => {
  const others = fc.record({
    source: fc.constantFrom("hook", "rule", "managed"),
    times: fc.constantFrom(1, 3, undefined, undefined),
    failClosed: fc.boolean(),
    isCold: fc.boolean(),
  });
  test.each(Object.keys(STORE_CALLS).map((stage, seed) => [stage, seed]))(
    "with any store fault at %s, the call is denied or the user is told, and the guard is back with the store",
    async (stage, seed) => {
      // The cases run side by side, because most of their time is spent in waiting for a deadline.
      const cases = fc
        .sample(others, { seed, numRuns: KINDS.length })
        .map((each, at) => ({ ...each, stage, kind: KINDS[at] }));
      const failures = await Promise.all(
        cases.map((each) =>
          guardHolds(each).then(
            () => [],
            (error) => `${JSON.stringify(each)}: ${error.message}`,
          ),
        ),
      );
      expect(failures.flat()).toEqual([]);
    },
  );
});

describe.concurrent("single store faults on workerd", () => {
  test("an instance that cannot read the managed hooks says so in /health, until it can", async () => {
    const edge = await deploy();
    await edge.fault({ on: "^values", kind: "fails" });
    expect((await edge.send("a", "GET /health")).body).toMatchObject({ ok: false, missing_guards: 1 });
    expect(await edge.call("a")).toSatisfy(isDenied);
    await edge.fault();
    expect([await edge.call("a"), (await edge.send("a", "GET /health")).body.ok]).toEqual([{}, true]);
  });

  test.each([
    ["retryable", 4],
    ["overloaded", 1],
    ["fails", 1],
  ])("the attempts at a call are bounded: %s, %i", async (kind, attempts) => {
    const edge = await deploy();
    await edge.fault({ on: "^listRuns", kind });
    await edge.runs();
    expect((await edge.fault()).filter((call) => call === "listRuns")).toHaveLength(attempts);
  });

  test("a missed activation reaches the store although its instance gets no further request", async () => {
    const edge = await deploy({ failClosed: false });
    await edge.fault({ on: "^mark ", kind: "fails" });
    expect(await edge.prompt("a", "/hook")).toSatisfy(isTold);
    await sleep(1500);
    await edge.fault();
    await vi.waitFor(async () => expect(await edge.call("b")).toSatisfy(isDeniedByGuard), BACK);
  });

  test.each([
    ["fails", true],
    ["hangs", true],
    ["arrives late", true],
    ["lands, fails", false],
  ])("after an admin's write that %s, every instance has what the store has", async (kind, isKept) => {
    const edge = await deploy({ declarations: configText(DENIES) });
    await edge.call("b");
    await edge.fault({ on: "^setValue", kind });
    expect((await edge.send("a", "PATCH /api/hooks/managed", { enabled: false })).body.code).toBe("STORE_FAILED");
    await edge.fault();
    await sleep(1200);
    const answers = () => Promise.all(["a", "b", "c"].map(edge.call));
    await vi.waitFor(async () => expect((await answers()).map(isDenied)).toEqual(Array(3).fill(isKept)), BACK);
  });

  test("a warm instance keeps its managed hooks while they cannot be read", async () => {
    const edge = await deploy({ failClosed: false });
    await edge.send("a", "POST /api/hooks", DENIES);
    await edge.fault({ on: "^values", kind: "hangs" });
    expect(await edge.call("a")).toSatisfy(isDeniedByGuard);
  });

  test("the waiters of a once hook make few store calls", async () => {
    const edge = await deploy();
    await edge.prompt("a", "/once");
    await edge.fault();
    await Promise.all(["a", "a", "a"].map(edge.call));
    const claims = (await edge.fault()).filter((call) => call.startsWith("mark running"));
    // Each call makes at least one. Polling every 20 ms would make 100.
    expect(claims.length).toBeGreaterThanOrEqual(3);
    expect(claims.length).toBeLessThan(40);
    expect(await edge.runs()).toMatchObject([{ outcome: "applied" }]);
  });

  test("a once hook does not wait for its own claim when the claim is retried", async () => {
    const edge = await deploy();
    await edge.prompt("a", "/once");
    await edge.fault({ on: "^mark running", kind: "lands, retryable", times: 1 });
    await edge.call("a");
    expect((await edge.fault()).filter((call) => call.startsWith("mark running"))).toHaveLength(2);
    expect(await edge.runs()).toMatchObject([{ outcome: "applied" }]);
  });
});
