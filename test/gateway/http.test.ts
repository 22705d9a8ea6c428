// One suite for both hosts: the command on Node, and its bundle in workerd.
import { once } from "node:events";
import { mkdtempSync, readFileSync, realpathSync, rmSync } from "node:fs";
import { request as httpRequest } from "node:http";
import { tmpdir } from "node:os";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StreamableHTTPClientTransport } from "@modelcontextprotocol/sdk/client/streamableHttp.js";
import { afterAll, beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { createDiskFileSystem } from "../../runtime-node/index.js";
import { writeTree } from "../../src/files/tree.js";
import { ROUTES } from "../../src/gateway/routes/table.js";
import { ROOT } from "../support/cli.js";
import { startGateway, startHeldServer, TOKENS } from "../support/gateway.js";
import { aghSkill, bash, configText, echoes, hookMap, prints, shell, skillText } from "../support/rig.js";

const ENV = { ...TOKENS, OPS_TOKEN: "ops-0123456789abcdefgh", AUDIT_KEY: "audit-key-value" };
const admin = { token: ENV.SKILLRIG_ADMIN_TOKEN };
const ops = { token: ENV.OPS_TOKEN };
const PAGE = "https://tools.example.test";
const PATIENCE = 30_000;

const json = JSON.stringify;
const denial = (reason) => ({
  hookSpecificOutput: { hookEventName: "PreToolUse", permissionDecision: "deny", permissionDecisionReason: reason },
});

const filesFor = (url) => ({
  "skills/push/SKILL.md": aghSkill("push", {
    command: "./guard.wasm",
    matcher: { tool_name: "Bash" },
    env: { MODE: "hush-hush" },
    timeout: "30s",
  }),
  "skills/push/guard.wasm": readFileSync(`${ROOT}examples/skills/force-push-guard/guard.wasm`),
  "skills/freeze/SKILL.md": skillText(
    "freeze",
    { "allowed-tools": "Read", hooks: hookMap("echo frozen >&2; exit 2", { matcher: "Write" }) },
    "Hold $ARGUMENTS.",
  ),
  "skills/freeze/notes/a b.html": "<script>alert(1)</script>",
  "skills/freeze/logo.bin": new Uint8Array([0xff, 0]),
  "skills/purge/SKILL.md": skillText("ops:purge", {
    required_scope: "ops:write",
    hooks: hookMap("true", { event: "PreAgent" }),
  }),
  "skills/kit/.claude-plugin/plugin.json": json({
    name: "kit",
    hooks: {
      ...hookMap({ type: "http", url }, { matcher: "Held" }),
      ...hookMap(
        { type: "http", url, async: true, headers: { "x-key": "$AUDIT_KEY" }, allowedEnvVars: ["AUDIT_KEY"] },
        { event: "PostToolUse", matcher: "Audited" },
      ),
      ...hookMap(`node -e 'console.log("Today is " + process.env.SESSION_ID)'`, { event: "SessionStart" }),
      ...hookMap("echo unfinished >&2; exit 2", { event: "TaskCompleted" }),
      ...hookMap(echoes({ decision: "block", reason: "run the tests" }), { event: "Stop" }),
    },
  }),
  "skillrig.toml": `[skills]\npoll_interval = "50ms"\n[hooks]\nfail_closed = true\nallowed_header_env = ["AUDIT_KEY"]
[gateway]\nmax_body_mib = 4\nmax_in_flight = 4\nmcp_management = true\ncors_origins = ["${PAGE}"]\ntokens = [{ env = "OPS_TOKEN", scopes = ["ops:*"] }]
${configText({ name: "site", event: "session.pre_stop", timeout: "30s", ...prints({ deny: true }) })}`,
});

describe.each([
  ["Node", []],
  ["workerd", ["--edge"]],
])("the gateway on %s", (_host, flags) => {
  let gateway;
  let remote;
  let root;
  let sessions = 0;
  const start = () =>
    startGateway(
      { workspace: `${root}/work`, home: `${root}/home` },
      ["--dir", "skills", "--config", "skillrig.toml", ...flags],
      ENV,
    );
  const newSession = () => `s${++sessions}`;
  const claude = (hook_event_name, fields, options) =>
    send("/hooks/claude-code", { hook_event_name, ...fields }, options);
  const write = (session_id) => ({ session_id, tool_name: "Write", tool_input: {} });
  const runsOf = async (session, more = "") => (await send(`/api/hooks/runs?session=${session}${more}`)).body.runs;

  /** Every answer is also held to the schema that /openapi.json gives for its route. */
  async function send(route, body, options) {
    const answer = await gateway.send(route, body, options);
    const [path, method = body === undefined ? "GET" : "POST"] = route.split("?")[0].split(" ").reverse();
    const known = ROUTES.find(
      (each) => each.method === method && new RegExp(`^${each.path.replace(/\{\w+\}/g, "[^/]+")}$`).test(path),
    );
    if (answer.status < 300) known?.response?.parse(answer.body);
    else expect(Object.keys(answer.body).join()).toMatch(/^error,code(,hint)?$/);
    return answer;
  }

  beforeAll(async () => {
    remote = await startHeldServer();
    root = realpathSync(mkdtempSync(`${tmpdir()}/skillrig test-`));
    writeTree(createDiskFileSystem(), `${root}/work`, filesFor(remote.url));
    gateway = await start();
  });
  afterAll(async () => {
    remote.close();
    await gateway?.stop();
    rmSync(root, { recursive: true });
  });

  describe("access", () => {
    test("a token is needed for all but health and the description", async () => {
      for (const token of [
        null,
        "wrong",
        `${ENV.SKILLRIG_TOKEN}x`,
        ENV.SKILLRIG_TOKEN.slice(0, -1),
        ENV.SKILLRIG_TOKEN.repeat(2),
      ]) {
        expect(await send("/api/skills", undefined, { token })).toMatchObject({
          status: 401,
          headers: { "www-authenticate": "Bearer" },
        });
      }
      const anonymous = ROUTES.map(async ({ method, path }) => [
        path,
        (await send(`${method} ${path.replace(/\{\w+\}/g, "x")}`, undefined, { token: null })).status,
      ]);
      expect((await Promise.all(anonymous)).filter(([, status]) => status !== 401)).toEqual([
        ["/health", 200],
        ["/openapi.json", 200],
      ]);
    });

    test.each([
      "POST /api/hooks",
      "PATCH /api/hooks/site",
      "DELETE /api/hooks/site",
      "POST /api/hooks/site/disable",
      "POST /api/skills/push/disable",
    ])("%s is the admin's alone", async (route) =>
      expect([(await send(route)).status, (await send(route, undefined, ops)).status]).toEqual([403, 403]),
    );

    test("scopes hide a skill and its hooks, and refuse its use", async () => {
      const seen = async (who) =>
        json([
          (await send("/api/skills", undefined, who)).body,
          (await send("/api/hooks/catalog", undefined, who)).body,
        ]).includes("ops:purge");
      expect([await seen(), await seen(ops), await seen(admin)]).toEqual([false, true, true]);
      expect([
        (await send("/api/skills/ops:purge/activate", {})).status,
        (await send("/api/skills/ops:purge/activate", {}, ops)).status,
      ]).toEqual([403, 200]);
      const { body } = await claude("PreToolUse", {
        session_id: newSession(),
        tool_name: "Skill",
        tool_input: { skill: "ops:purge" },
      });
      expect(body).toEqual(denial(expect.stringContaining("ops:write")));
    });

    test("only a listed origin gets CORS", async () => {
      const from = async (origin) =>
        (await gateway.send("OPTIONS /api/skills", undefined, { token: null, origin })).headers[
          "access-control-allow-origin"
        ];
      expect([await from(PAGE), await from("https://other.test")]).toEqual([PAGE, undefined]);
    });

    test("no request chooses an executor, a command or a path", async () => {
      expect((await send("/api/hooks/dispatch/tool.pre_call?executor=subprocess", bash())).status).toBe(400);
      expect((await send("/api/skills/freeze/activate", { run_commands: true })).status).toBe(400);
      expect((await send("/api/skills/freeze/resources/..%2Fpush%2Fguard.wasm")).status).toBe(400);
    });
  });

  describe("bad input", () => {
    const route = "/api/hooks/dispatch/tool.pre_call";
    const big = json({ tool_input: "x".repeat(4 << 20) });
    test.each([
      ["malformed JSON", route, "{oops", 400],
      ["JSON that is no object", route, "[]", 400],
      ["a field of the wrong type", route, { tool_name: 5 }, 400],
      ["deep nesting", "/hooks/claude-code", "[".repeat(500_000) + "]".repeat(500_000), 400],
      ["a body over max_body_mib", route, big, 413],
      ["the same with no stated length", route, new Blob([big]).stream(), 413],
      ["an unknown event", "/api/hooks/dispatch/tool.precall", {}, 400],
      ["an event with no name", "/hooks/claude-code", {}, 400],
      ["a missing session", "/api/hooks/runs", undefined, 400],
      ["an unknown skill", "/api/skills/frieze/content", undefined, 404],
      ["an unknown route", "/api/skill", undefined, 404],
    ])("%s is refused, and the server stays up", async (_name, path, body, status) => {
      expect([(await send(path, body)).status, (await send("/health")).status]).toEqual([status, 200]);
    });

    test.each([
      [413, ENV.SKILLRIG_TOKEN],
      [401, "wrong"],
    ])("a caller that is still sending gets its %i, and no reset", async (status, token) => {
      const body = Buffer.from(big.repeat(3));
      const statuses = [];
      for (const connection of ["keep-alive", "close"]) {
        for (let round = 0; round < 6; round++) {
          const headers = { authorization: `Bearer ${token}`, connection };
          const request = httpRequest(gateway.url + route, { method: "POST", headers, agent: false }).end(body);
          request.on("response", (response) => statuses.push(response.resume().statusCode));
          await once(request, "close");
        }
      }
      expect(statuses).toEqual(Array(12).fill(status));
    });

    test("a caller that never sends the body that it announced is refused all the same", async () => {
      const headers = { authorization: `Bearer ${ENV.SKILLRIG_TOKEN}`, "content-length": big.length };
      const request = httpRequest(gateway.url + route, { method: "POST", headers, agent: false });
      onTestFinished(() => request.destroy());
      request.write("{");
      expect((await once(request, "response"))[0].statusCode).toBe(413);
    });

    test("too many dispatches in flight is 429, which holds up nothing else", async () => {
      const held = Array.from({ length: 4 }, () => send(route, { tool_name: "Held" }));
      await vi.waitFor(() => expect(remote.held).toHaveLength(4), PATIENCE);
      expect(await send(route, bash())).toMatchObject({ status: 429, headers: { "retry-after": "1" } });
      expect((await send("/api/skills")).status).toBe(200);
      remote.release();
      expect((await Promise.all([...held])).map(({ status }) => status)).toEqual([200, 200, 200, 200]);
      expect((await send(route, bash())).status).toBe(200);
    });
  });

  describe("dispatch", () => {
    test("decides, records, pages, logs and times", async () => {
      const session = newSession();
      for (const command of ["ls", "git push -f"])
        await send("/api/hooks/dispatch/tool.pre_call", bash(command, { session_id: session }));
      const last = await send("/api/hooks/dispatch/PreToolUse?explain", bash("pwd", { session_id: session }));
      expect(last).toMatchObject({
        headers: { "server-timing": expect.stringMatching(/^total;dur=/) },
        body: { decision: "none", explanation: { steps: [{ stdout: "{}" }] } },
      });
      const { runs, next } = (await send(`/api/hooks/runs?session=${session}&last=2`)).body;
      expect([...(await runsOf(session, `&before=${next}`)), ...runs].map(({ outcome }) => outcome)).toEqual([
        "applied",
        "denied",
        "applied",
      ]);
      expect(
        (await send(`/api/workspaces/any/hooks/runs?session=${session}&outcome=denied&event=PreToolUse`)).body.runs,
      ).toHaveLength(1);
      await vi.waitFor(() => expect(gateway.log.filter((line) => line.session === session)).toHaveLength(3), PATIENCE);
      expect(gateway.log.filter((line) => line.session === session)[1]).toMatchObject({
        method: "POST",
        status: 200,
        decision: "deny",
        caller: "SKILLRIG_TOKEN",
      });
      expect(json(gateway.log)).not.toMatch(/0123456789|hush/);
    });

    test("an async hook outlives its request, with its header filled from the host's secret", async () => {
      const session_id = newSession();
      expect((await claude("PostToolUse", { session_id, tool_name: "Audited" })).body).toEqual({});
      await vi.waitFor(() => expect(remote.held).toMatchObject([{ headers: { "x-key": ENV.AUDIT_KEY } }]), PATIENCE);
      expect(await runsOf(session_id)).toEqual([]);
      remote.release();
      await vi.waitFor(
        async () => expect(await runsOf(session_id)).toMatchObject([{ mode: "async", outcome: "applied" }]),
        PATIENCE,
      );
    });

    test("callers at the same time each get their own decision and one record", async () => {
      const client = async (session_id) => {
        const decisions = [];
        for (let call = 0; call < 10; call++) {
          decisions.push(
            (await send("/api/hooks/dispatch/tool.pre_call", bash(call % 2 ? "git push -f" : "ls", { session_id })))
              .body.decision,
          );
        }
        return [decisions, (await runsOf(session_id)).map(({ decision = "none" }) => decision)];
      };
      const alternating = Array(5).fill(["none", "deny"]).flat();
      expect(await Promise.all([1, 2, 3, 4].map(() => client(newSession())))).toEqual(
        Array(4).fill([alternating, alternating]),
      );
    });

    test("a loop through HTTP hooks is cut by the depth header", async () => {
      expect((await send("/api/hooks/dispatch/tool.pre_call", bash(), { "x-skillrig-depth": "3" })).status).toBe(508);
    });
  });

  describe("Claude Code's route", () => {
    test.each([
      ["PreToolUse", bash("ls"), {}],
      ["PreToolUse", bash("git push -f"), denial(expect.stringContaining("force"))],
      ["Stop", {}, { decision: "block", reason: "run the tests" }],
      [
        "SessionStart",
        { session_id: "Friday" },
        { hookSpecificOutput: { hookEventName: "SessionStart", additionalContext: "Today is Friday" } },
      ],
      ["FromTheFuture", {}, {}],
    ])("%s is answered in that agent's shape", async (event, fields, body) => {
      expect(await claude(event, fields)).toEqual(expect.objectContaining({ status: 200, body }));
    });

    test("an error under fail_closed is a denial", async () => {
      expect(await claude("PreToolUse", { tool_name: 5 })).toMatchObject({
        status: 200,
        body: denial(expect.stringContaining("did not judge the call")),
      });
    });

    test.each([
      ["PreToolUse", { tool_name: "Skill", tool_input: { skill: "freeze" } }],
      ["UserPromptSubmit", { prompt: "/freeze the release" }],
      ["UserPromptExpansion", { command_name: "freeze" }],
    ])("%s wakes a skill in that session alone, whose allowed-tools only pre-approve", async (event, fields) => {
      const session_id = newSession();
      expect((await claude(event, { session_id, ...fields })).body).toEqual({});
      expect([
        (await claude("PreToolUse", write(session_id))).body,
        (await claude("PreToolUse", write(newSession()))).body,
      ]).toEqual([denial("frozen"), {}]);
      expect((await claude("PreToolUse", bash("ls", { session_id }))).body).toEqual({});
      expect((await send("/api/hooks/dispatch/PreToolUse", bash("ls", { session_id }))).body.decision).toBe("deny");
    });
  });

  describe("the catalog", () => {
    test("lists skills, hooks and events, with no declared value", async () => {
      const [skills, hooks, events] = await Promise.all(
        ["/api/skills", "/api/hooks/catalog?event=Stop", "/api/hooks/events?family=message&sync_only"].map(
          async (path) => (await send(path)).body,
        ),
      );
      expect([skills.skills.map(({ name }) => name), hooks.hooks.length, events.events.length]).toEqual([
        ["freeze", "push"],
        1,
        2,
      ]);
      expect(
        json([
          skills,
          (await send("/api/hooks/catalog")).body,
          (await send("/api/skills/push/resources/SKILL.md")).body,
        ]),
      ).not.toContain("hush");
    });

    test("gives a skill's content, files and places, and a page among its files stays text", async () => {
      const get = (path) => send(`/api/skills/freeze/${path}`);
      expect((await get("content")).body).toEqual({ content: "Hold $ARGUMENTS." });
      expect((await get("resources")).body.resources).toEqual(["logo.bin", "notes/a b.html"]);
      expect(await get("resources/notes/a%20b.html")).toMatchObject({
        body: "<script>alert(1)</script>",
        headers: { "content-type": "text/plain; charset=utf-8" },
      });
      expect((await get("shadows")).body.shadows).toMatchObject([{ resolved_to_winner: true }]);
    });

    test("describes every route", async () => {
      const { paths } = (await send("/openapi.json")).body;
      expect(ROUTES.filter(({ method, path }) => !paths[path]?.[method.toLowerCase()])).toEqual([]);
      expect(paths["/api/hooks"].post.requestBody.content["application/json"].schema.required).toEqual([
        "event",
        "command",
        "name",
      ]);
    });

    test("refuses to change a hook that a skill owns, or to keep an invalid one", async () => {
      expect(await send("DELETE /api/hooks/push", undefined, admin)).toMatchObject({
        status: 409,
        body: { code: "HOOK_SOURCE_IMMUTABLE" },
      });
      expect(await send("PATCH /api/hooks/site", { timeout: "soon" }, admin)).toMatchObject({
        status: 400,
        body: { code: "HOOK_VALIDATION_FAILED" },
      });
    });
  });

  test("MCP's own client lists, activates, reads and, as the admin, manages", async () => {
    const connect = async (token) => {
      const client = new Client({ name: "test", version: "1" });
      await client.connect(
        new StreamableHTTPClientTransport(new URL(`${gateway.url}/mcp`), {
          requestInit: { headers: { authorization: `Bearer ${token}` } },
        }),
      );
      onTestFinished(() => client.close());
      return Object.assign(client, { call: (name, input) => client.callTool({ name, arguments: input }) });
    };
    const [caller, operator] = [await connect(ENV.SKILLRIG_TOKEN), await connect(admin.token)];
    expect([(await caller.listTools()).tools.length, (await operator.listTools()).tools.length]).toEqual([6, 11]);

    const session_id = newSession();
    expect((await caller.call("Skill", { command: "freeze", args: "on", session_id })).content[0].text).toMatch(
      /^Hold on\./,
    );
    await claude("PreToolUse", write(session_id));
    expect((await caller.call("agh__hooks_runs", { session_id })).structuredContent.runs).toMatchObject([
      { outcome: "denied" },
    ]);
    const { resources } = await caller.listResources();
    const contents = await Promise.all(
      resources.slice(0, 3).map(async ({ uri }) => (await caller.readResource({ uri })).contents[0]),
    );
    expect(contents).toMatchObject([
      { text: expect.stringMatching(/^---\nname: .*\n---\nHold \$ARGUMENTS\./s) },
      { blob: "/wA=" },
      { text: "<script>alert(1)</script>" },
    ]);

    const hook = { name: "by-mcp", event: "agent.stopped", command: "true" };
    const codeOf = async (client, tool, input) =>
      (await client.call(`agh__hooks_${tool}`, input)).structuredContent.code;
    expect(await codeOf(caller, "create", hook)).toBe("HOOK_APPROVAL_REQUIRED");
    expect(await codeOf(operator, "create", { ...hook, env: { API_KEY: "x" } })).toBe("HOOK_SECRET_INPUT_FORBIDDEN");
    expect(await codeOf(operator, "disable", { name: "push" })).toBe("HOOK_SOURCE_IMMUTABLE");
    for (const [tool, input] of [
      ["create", hook],
      ["update", { priority: 3 }],
      ["disable", {}],
      ["enable", {}],
    ])
      await operator.call(`agh__hooks_${tool}`, { name: hook.name, ...input });
    expect((await caller.call("agh__hooks_info", { name: hook.name })).structuredContent.hooks).toMatchObject([
      { priority: 3, enabled: true },
    ]);
    await operator.call("agh__hooks_delete", { name: hook.name });
    expect(await codeOf(caller, "info", { name: hook.name })).toBe("HOOK_NOT_FOUND");
  });

  test("a skill that is disabled for one agent still guards the others", async () => {
    const decide = async (agent_name) =>
      (await send("/api/hooks/dispatch/tool.pre_call", bash("git push -f", { agent_name }))).body.decision;
    await send("POST /api/skills/push/disable?for_agent=release", undefined, admin);
    expect([await decide("release"), await decide("coder")]).toEqual(["none", "deny"]);
    await send("POST /api/skills/push/enable?for_agent=release", undefined, admin);
    expect(await decide("release")).toBe("deny");
  });

  test("history, active skills, switches and managed hooks survive a kill and a restart", async () => {
    const session_id = newSession();
    expect((await send("/api/skills/freeze/activate", { session_id, args: "it" })).body.text).toBe("Hold it.");
    await claude("PreToolUse", write(session_id));
    await send("POST /api/skills/push/disable", undefined, admin);
    await send("POST /api/hooks/site/disable", undefined, admin);
    const created = {
      name: "new/one",
      event: "agent.pre_start",
      mode: "sync",
      timeout: "30s",
      ...shell(echoes({ deny: true })),
    };
    expect((await send("/api/hooks", created, admin)).status).toBe(201);

    await gateway.stop("SIGKILL");
    gateway = await start();
    const decide = async (event, payload = {}) => (await send(`/api/hooks/dispatch/${event}`, payload)).body.decision;
    expect(await runsOf(session_id)).toHaveLength(1);
    const decisions = async () => [
      await decide("PreToolUse", bash("git push -f")),
      await decide("session.pre_stop"),
      await decide("agent.pre_start"),
    ];
    expect([(await claude("PreToolUse", write(session_id))).body, ...(await decisions())]).toEqual([
      denial("frozen"),
      "none",
      "none",
      "deny",
    ]);

    for (const route of ["POST /api/skills/push/enable", "POST /api/hooks/site/enable", "DELETE /api/hooks/new%2Fone"])
      await send(route, undefined, admin);
    expect(await decisions()).toEqual(["deny", "deny", "none"]);
  });
});
