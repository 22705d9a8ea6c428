import { once } from "node:events";
import { createServer } from "node:http";
import { json } from "node:stream/consumers";
import { expect, onTestFinished, test } from "vitest";
import { isAllowedUrl } from "../../src/hooks/url-allowlist.js";
import { bash, hookMap, nodeRig, skillText } from "../support/rig.js";

/** Dispatches through one HTTP hook to a loopback server that answers with `respond`. */
async function through(respond, { handler = {}, options = {}, name = "a" } = {}) {
  const requests = [];
  const server = createServer(async (request, response) => {
    requests.push({ headers: request.headers, body: await json(request) });
    respond(response, request);
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  onTestFinished(() => {
    server.closeAllConnections();
    server.close();
  });
  const url = `http://127.0.0.1:${server.address().port}/hook`;
  const rig = await nodeRig(
    { ".claude/skills/a/SKILL.md": skillText(name, { hooks: hookMap({ type: "http", url, ...handler }) }) },
    options,
  );
  return { requests, rig, ...(await rig.dispatch("PreToolUse", bash(), { simulate: true, explain: true })) };
}

const answers =
  (status, body = "") =>
  (response) =>
    response.writeHead(status, { location: "/elsewhere" }).end(body);

test.each([
  ["a", 204, "", "applied"],
  ["a", 200, '{"decision": "block"}', "denied"],
  ["a", 200, "OK", "failed"],
  ["a", 403, "", "failed"],
  ["a", 307, "", "failed"],
  ["kit:a", 200, "OK", "applied"],
  ["kit:a", 200, '{"decision": "deny"}', "denied"],
  ["kit:a", 403, "", "denied"],
])("for the skill %s, %d %j is %s, after one request", async (name, status, body, outcome) => {
  const { runs, requests } = await through(answers(status, body), { name });
  expect(runs).toMatchObject([{ outcome, executor: "http" }]);
  expect(requests).toMatchObject([
    { body: bash(), headers: { "content-type": "application/json", "x-skillrig-depth": "1" } },
  ]);
});

test.each([
  ["never answers", () => {}, /timed out after 1s/],
  ["stalls in its body", (response) => response.write("{"), /timed out after 1s/],
  ["hangs up", (response) => response.destroy(), /no answer from http:\/\/127\.0\.0\.1/],
  ["sends too much", (response) => response.write("x".repeat(3 << 20)), /more than 1 MiB/],
])("a server that %s is a failure", async (_name, respond, cause) => {
  const timeout = /timed/.test(cause.source) ? 1 : 30;
  expect(await through(respond, { handler: { timeout } })).toMatchObject({
    decision: "none",
    runs: [{ error: expect.stringMatching(cause) }],
  });
});

const handler = {
  headers: { "x-a": "Bearer $TOKEN", "x-b": "[${UNLISTED}]", "x-c": "[$SKILLRIG_TOKEN]" },
  allowedEnvVars: ["TOKEN", "SKILLRIG_TOKEN"],
};
const env = { TOKEN: "hush-hush", UNLISTED: "no", SKILLRIG_TOKEN: "ours" };

test("headers take only listed variables, whose values are kept out of what is shown", async () => {
  const { requests, rig, ...result } = await through(
    (response, request) => response.end(`saw ${request.headers["x-a"]}`),
    { handler, options: { env } },
  );
  expect(requests[0].headers).toMatchObject({ "x-a": "Bearer hush-hush", "x-b": "[]", "x-c": "[]" });
  expect(result.runs[0].error).toContain("saw [redacted]");
  expect(JSON.stringify([result, rig.listHooks(), rig.diagnostics])).not.toContain("hush");
});

test.each([{ settings: { hooks: { allowed_header_env: [] } } }, { executor: "sandbox" }])(
  "with %j a listed variable stays empty",
  async (options) => {
    const { requests } = await through(answers(200), { handler, options: { env, ...options } });
    expect(requests[0].headers["x-a"]).toBe("Bearer");
  },
);

test("a URL off the operator's list is never called", async () => {
  const on = (allowed_urls) => through(answers(200), { options: { settings: { hooks: { allowed_urls } } } });
  expect(await on(["http://127.0.0.1:*/other"])).toMatchObject({
    requests: [],
    runs: [{ error: expect.stringContaining("allowed_urls") }],
  });
  expect(await on(["http://127.0.0.1:*/ho*"])).toMatchObject({ requests: [{}], runs: [{ outcome: "applied" }] });
});

test.each([
  ["https://a.example.test/x", "https://*.example.test/*", true],
  ["https://a.example.test/x/y", "https://A.example.test", true],
  ["https://other.test/.example.test/", "https://*.example.test/*", false],
  ["https://a.example.test.other.test/", "https://a.example.test", false],
  ["https://a.example.test/hooks/../admin", "https://a.example.test/hooks/*", false],
])("%s against %s is %s", (url, pattern, expected) => {
  expect(isAllowedUrl(url, [pattern])).toBe(expected);
});
