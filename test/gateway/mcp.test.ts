import { expect, onTestFinished, test } from "vitest";
import { serveGateway } from "../../runtime-node/gateway/server.js";
import { memoryRig, native, skillText } from "../support/rig.js";

const takeSkill = (input) => ({
  jsonrpc: "2.0",
  id: 1,
  method: "tools/call",
  params: { name: "Skill", arguments: input },
});

/** Serves one skill, and one request at a time. Returns a function that posts to /mcp. */
async function serveMcp(hooks = []) {
  const files = { ".claude/skills/a/SKILL.md": skillText("a", {}, "Do $ARGUMENTS.") };
  const rig = await memoryRig(files, { hooks, settings: { gateway: { max_in_flight: 1 } } });
  const { url, close } = await serveGateway(rig, { port: 0, env: {} });
  onTestFinished(close);
  const headers = { "content-type": "application/json", accept: "application/json, text/event-stream" };
  return (body, signal = undefined) =>
    fetch(`${url}/mcp`, { method: "POST", headers, body: JSON.stringify(body), signal });
}

test("the Skill tool takes the name as skill or as command, and needs exactly one name", async () => {
  const post = await serveMcp();
  const resultOf = async (input) => (await (await post(takeSkill(input))).json()).result;
  for (const key of ["skill", "command"])
    expect((await resultOf({ [key]: "a", args: "it" })).content).toMatchObject([{ text: "Do it." }]);
  for (const input of [{}, { skill: "a", command: "b" }]) expect((await resultOf(input)).isError).toBe(true);
});

test("a batch that cancels its own request is answered, and frees its slot", async () => {
  const post = await serveMcp();
  const cancel = { jsonrpc: "2.0", method: "notifications/cancelled", params: { requestId: 1 } };
  expect((await post([takeSkill({ skill: "a" }), cancel], AbortSignal.timeout(20_000))).status).toBe(200);
  expect((await post([cancel])).status).toBe(202);
});

test("a request that its caller drops frees its slot, and its hook is stopped", async () => {
  const caller = new AbortController();
  let hookSignal;
  const hang = (_payload, { signal }) => {
    hookSignal = signal;
    caller.abort();
    return new Promise(() => {});
  };
  const post = await serveMcp([native("hang", hang, { event: "PreSkillActivation", timeout: "50s" })]);
  await expect(post(takeSkill({ skill: "a" }), caller.signal)).rejects.toThrow();
  const ping = async () => (await post({ jsonrpc: "2.0", id: 2, method: "ping" })).status;
  await expect.poll(ping, { timeout: 20_000 }).toBe(200);
  expect(hookSignal.aborted).toBe(true);
});
