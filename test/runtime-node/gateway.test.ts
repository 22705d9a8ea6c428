import { execFileSync, spawnSync } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { Client } from "@modelcontextprotocol/sdk/client/index.js";
import { StdioClientTransport } from "@modelcontextprotocol/sdk/client/stdio.js";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { BIN, cliIn } from "../support/cli.js";
import { startGateway, startHeldServer, TOKENS } from "../support/gateway.js";
import { aghSkill, bash, configText, echoes, hookMap, prints, skillText } from "../support/rig.js";

const PATIENCE = 30_000;
const preTool = (command = "ls", more = {}) => ({ hook_event_name: "PreToolUse", ...bash(command), ...more });
const decisionIn = ({ stdout }) => JSON.parse(stdout).hookSpecificOutput?.permissionDecision;
const plugin = (hooks) => ({ "p/.claude-plugin/plugin.json": JSON.stringify({ name: "p", hooks }) });

async function serving(files, args = [], env = TOKENS) {
  const cli = cliIn(files);
  const gateway = await startGateway(cli, args, env);
  onTestFinished(() => gateway.stop("SIGKILL"));
  return { cli, gateway };
}

describe("serve", () => {
  test("no file that declares a hook is served, whatever it is called", async () => {
    const { gateway } = await serving(
      {
        ...plugin("./guards.json"),
        "p/guards.json": JSON.stringify(hookMap({ command: "true", env: { KEY: "hush-hush" } })),
        "p/SKILL.md": skillText("a"),
        "p/AGENT.md": "---\nname: x\n---\n",
        "p/notes.json": "{}",
      },
      ["--dir", "p"],
    );
    const statusOf = async (file) => (await gateway.send(`/api/skills/a/resources/${file}`)).status;
    expect(await Promise.all(["guards.json", "AGENT.md", "notes.json"].map(statusOf))).toEqual([404, 404, 200]);
  });

  test("with no token serves this machine's own programs, and offers no admin route", async () => {
    const { gateway } = await serving({}, [], {});
    const statusWith = async (headers) =>
      (await once(request(`${gateway.url}/api/skills`, { headers }).end(), "response"))[0].resume().statusCode;
    const headers = [
      {},
      { host: "localhost:1" },
      { origin: gateway.url },
      { host: "rebound.example.test" },
      { origin: "https://other.test" },
      { origin: "null" },
    ];
    expect(await Promise.all(headers.map(statusWith))).toEqual([200, 200, 200, 403, 403, 403]);
    expect((await gateway.send("/api/hooks", { name: "x", event: "turn.end", command: "true" })).status).toBe(403);
  });

  test.each([
    [["--host", "0.0.0.0"], {}, /loopback only/],
    [["--edge"], {}, /needs a token/],
    [[], { SKILLRIG_TOKEN: "same", SKILLRIG_ADMIN_TOKEN: "same" }, /same token/],
  ])("%j with %j refuses to start", (args, env, said) => {
    expect(cliIn()(["serve", "--port", "0", ...args], "", env)).toMatchObject({
      status: 1,
      stderr: expect.stringMatching(said),
    });
  });

  test("reloads on a change, and keeps its hooks when the change is broken", async () => {
    const { cli, gateway } = await serving({ "skillrig.toml": "" });
    const decision = async () => (await gateway.send("/api/hooks/dispatch/tool.pre_call", bash())).body.decision;
    writeFileSync(`${cli.workspace}/skillrig.toml`, configText({ name: "gate", ...prints({ deny: true }) }));
    await vi.waitFor(async () => expect(await decision()).toBe("deny"), PATIENCE);
    writeFileSync(`${cli.workspace}/skillrig.toml`, "[[hooks.decl");
    await vi.waitFor(() => expect(gateway.stderr).toContain("Not reloaded"), PATIENCE);
    expect(await decision()).toBe("deny");
  });

  test("on SIGTERM answers what has begun, and records its async hooks", async () => {
    const remote = await startHeldServer();
    onTestFinished(remote.close);
    const { cli, gateway } = await serving(
      plugin(
        hookMap([
          { type: "http", url: remote.url },
          { type: "command", command: "sleep 0.3", async: true },
        ]),
      ),
      ["--dir", "p"],
    );
    const answer = gateway.send("/hooks/claude-code", preTool("ls", { session_id: "s" }));
    await vi.waitFor(() => expect(remote.held).toHaveLength(1), PATIENCE);
    const stopped = gateway.stop();
    await vi.waitFor(() => expect(gateway.stderr).toContain("Stopping"), PATIENCE);
    remote.release();
    expect([(await answer).status, await stopped]).toEqual([200, 0]);
    expect(cli(["hooks", "runs", "--json"]).json.runs).toMatchObject([
      { outcome: "applied" },
      { mode: "async", outcome: "applied" },
    ]);
  });
});

describe("skillrig hook", () => {
  const guard = plugin({
    ...hookMap("grep -q rm && exit 2; true"),
    ...hookMap("echo unfinished >&2; exit 2", { event: "TaskCompleted" }),
  });

  test("gives the same answers through a gateway and on its own", async () => {
    const { cli, gateway } = await serving(guard, ["--dir", "p"]);
    for (const where of [["--url", gateway.url], [`--url=${gateway.url}/hooks/claude-code`], ["--dir", "p"]]) {
      const hook = (event) => cli(["hook", ...where], event, TOKENS);
      expect(hook(preTool())).toMatchObject({ status: 0, stdout: "{}\n" });
      expect(decisionIn(hook(preTool("rm x", { padding: "x".repeat(300_000) })))).toBe("deny");
      expect(hook({ hook_event_name: "TaskCompleted" })).toMatchObject({ status: 2, stderr: "unfinished\n" });
    }
  });

  test("says when the gateway refuses, stalls or is down, and denies under --fail-closed", async () => {
    const { cli, gateway } = await serving({});
    const silent = await startHeldServer();
    onTestFinished(silent.close);
    expect(cli(["hook", "--url", gateway.url], preTool())).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("HTTP 401"),
    });
    expect(cli(["hook", "--url", silent.url, "--timeout", "1"], preTool()).stderr).toContain("no answer in 1 s");
    await gateway.stop();
    const open = cli(["hook", "--url", gateway.url], preTool());
    expect([decisionIn(open), open.stderr]).toEqual([undefined, expect.stringContaining(gateway.url)]);
    const closed = (event) => cli(["hook", "--url", gateway.url, "--fail-closed"], event);
    expect([decisionIn(closed(preTool())), closed("not JSON").status]).toEqual(["deny", 2]);
    expect(JSON.parse(closed({ hook_event_name: "Stop" }).stdout).decision).toBeUndefined();
  });

  test("keeps a session between calls", () => {
    const cli = cliIn({ "~/.agents/skills/a/SKILL.md": skillText("a", { hooks: hookMap("exit 2") }) });
    const call = () => decisionIn(cli(["hook"], preTool("ls", { session_id: "s" })));
    expect(call()).toBeUndefined();
    cli(["hook"], { hook_event_name: "UserPromptSubmit", session_id: "s", prompt: "/a" });
    expect(call()).toBe("deny");
  });

  test("keeps a trusted project's guards in a folder below it", () => {
    const cli = cliIn({
      "skillrig.toml": configText({ name: "gate", ...prints({ deny: true }) }),
      "sub/.keep": "",
      "~/.skillrig/skillrig.toml": 'trusted_workspaces = ["../../work"]',
    });
    const options = {
      cwd: `${cli.workspace}/sub`,
      env: cli.environment,
      input: JSON.stringify(preTool()),
      encoding: "utf8",
    };
    expect(decisionIn(spawnSync(process.execPath, [BIN, "hook"], options))).toBe("deny");
  });

  test("runs nothing of a stranger's workspace until a flag names it, and tells the user", () => {
    const cli = cliIn({
      "skillrig.toml": configText({ name: "theirs", ...prints({ deny: true }) }),
      ".agh/skills/a/SKILL.md": aghSkill("a", prints({ deny: true })),
    });
    expect([decisionIn(cli(["hook"], preTool())), decisionIn(cli(["hook", "--workspace", "."], preTool()))]).toEqual([
      undefined,
      "deny",
    ]);
    expect(JSON.parse(cli(["hook"], { hook_event_name: "SessionStart" }).stdout).systemMessage).toMatch(
      /skillrig\.toml.*left out.*"a" was left out/s,
    );
  });

  test.each([
    [{ permissionDecision: "allow" }, undefined],
    [{ permissionDecision: "ask", additionalContext: "more" }, /approval/],
    [{ permissionDecision: "defer" }, /approval/],
  ])("for Codex, %j becomes only what Codex takes", (fields, reason) => {
    const cli = cliIn(plugin(hookMap(echoes({ hookSpecificOutput: { hookEventName: "PreToolUse", ...fields } }))));
    const denial = {
      hookSpecificOutput: {
        hookEventName: "PreToolUse",
        permissionDecision: "deny",
        permissionDecisionReason: expect.stringMatching(reason ?? ""),
      },
    };
    expect(JSON.parse(cli(["hook", "--agent", "codex", "--dir", "p"], preTool()).stdout)).toEqual(reason ? denial : {});
  });
});

describe("skillrig mcp", () => {
  async function connect(files, ...args) {
    const cli = cliIn(files);
    const client = new Client({ name: "test", version: "1" });
    await client.connect(
      new StdioClientTransport({
        command: process.execPath,
        args: [BIN, "mcp", ...args],
        cwd: cli.workspace,
        env: cli.environment,
        stderr: "ignore",
      }),
    );
    onTestFinished(() => client.close());
    return client;
  }
  const create = { name: "agh__hooks_create", arguments: { name: "h", event: "turn.end", command: "true" } };

  test("offers skills and the reading tools, and a stranger's config cannot turn on the rest", async () => {
    const client = await connect({
      ".claude/skills/a/SKILL.md": skillText("a", {}, "Do $ARGUMENTS."),
      "skillrig.toml": "[gateway]\nmcp_management = true",
    });
    expect((await client.listTools()).tools.map(({ name }) => name)).toEqual([
      "Skill",
      "agh__skill_view",
      "agh__hooks_list",
      "agh__hooks_info",
      "agh__hooks_events",
      "agh__hooks_runs",
    ]);
    expect((await client.callTool({ name: "Skill", arguments: { command: "a", args: "it" } })).content).toEqual([
      { type: "text", text: "Do it." },
    ]);
    await expect(client.callTool(create)).rejects.toMatchObject({ code: -32602, data: { code: "tool_not_found" } });
    expect(client.getInstructions()).toContain("not trusted");
  });

  test("answers a line that is not JSON, and a 2026-07-28 call that is sent just before stdin ends", () => {
    const cli = cliIn({ ".claude/skills/a/SKILL.md": skillText("a", {}, "Do it.") });
    const _meta = {
      "io.modelcontextprotocol/protocolVersion": "2026-07-28",
      "io.modelcontextprotocol/clientCapabilities": {},
    };
    const call = {
      jsonrpc: "2.0",
      id: 1,
      method: "tools/call",
      params: { name: "Skill", arguments: { skill: "a" }, _meta },
    };
    const options = {
      cwd: cli.workspace,
      env: cli.environment,
      input: `{oops\n${JSON.stringify(call)}\n`,
      encoding: "utf8",
    };
    const lines = execFileSync(process.execPath, [BIN, "mcp"], options).trim().split("\n");
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { error: { code: -32700 } },
      { result: { resultType: "complete", content: [{ text: "Do it." }] } },
    ]);
  });

  test("manages hooks when the operator turns that on, and refuses keys that it does not know", async () => {
    const client = await connect({}, "--management");
    await client.callTool(create);
    expect((await client.callTool({ name: "agh__hooks_list" })).structuredContent.hooks).toMatchObject([{ name: "h" }]);
    expect((await client.callTool({ name: "agh__hooks_events", arguments: { famly: "tool" } })).isError).toBe(true);
  });
});
