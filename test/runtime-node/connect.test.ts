import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { describe, expect, onTestFinished, test } from "vitest";
import { isPrivateHost } from "../../runtime-node/gateway/private-host.js";
import { BIN, cliIn } from "../support/cli.js";
import { startGateway, TOKENS } from "../support/gateway.js";
import { aghSkill, bash, echoes, hookMap, shell, skillText } from "../support/rig.js";

const read = (cli, file = ".claude/settings.json") => readFileSync(`${cli.workspace}/${file}`, "utf8");
const command = (timeout) => ({ type: "command", command: "true", timeout });

const HOOKS = {
  "skills/a/SKILL.md": skillText("a", {
    hooks: {
      ...hookMap([command(400), command(300)]),
      ...hookMap(command(40), { event: "UserPromptSubmit" }),
      ...hookMap(command(100), { event: "SessionStart" }),
      ...hookMap(command(90), { event: "SessionEnd" }),
      ...hookMap("true", { event: "ConfigChange" }),
      ...hookMap("true", { event: "FileChanged", matcher: ".envrc" }),
      ...hookMap("true", { event: "WorktreeCreate" }),
    },
  }),
};

/** The handler of each event. */
const handlersIn = ({ json }) =>
  Object.fromEntries(Object.entries(json.hooks).map(([event, [{ hooks }]]) => [event, hooks[0]]));

describe("connect to a gateway", () => {
  test("sends its hooks' events with enough time, or says that it could not ask for them", async () => {
    const cli = cliIn(HOOKS);
    const gateway = await startGateway(cli, ["--dir", "skills"]);
    onTestFinished(() => gateway.stop());
    const { url } = gateway;
    const connect = (env, ...flags) => cli(["connect", "claude-code", "--json", "--url", url, ...flags], "", env);

    const handlers = handlersIn(connect(TOKENS, "--fail-closed"));
    expect(handlers).toMatchObject({
      PreToolUse: {
        url: `${url}/hooks/claude-code`,
        allowedEnvVars: ["SKILLRIG_TOKEN"],
        onFailure: "block",
        timeout: 710,
      },
      UserPromptSubmit: { type: "http", timeout: 50 },
      SessionEnd: { type: "http", timeout: 60 },
      ConfigChange: { type: "http" },
      PreCompact: { type: "command" },
    });
    expect(handlers.SessionStart).toEqual({
      type: "command",
      command: `skillrig hook --agent claude-code --url ${url} --timeout 105 --fail-closed`,
    });

    const refused = connect({}, "--transport", "command");
    expect(refused.stderr).toMatch(/could not be listed \(HTTP 401.*SKILLRIG_TOKEN/);
    expect(refused.json.hooks).not.toHaveProperty("ConfigChange");
    expect(handlersIn(refused)).toMatchObject({ PreToolUse: { type: "command" }, SessionEnd: { timeout: 10 } });
  });

  test.each([
    ["10.1.2.3", true],
    ["100.100.1.1", true],
    ["[fd00::1]", true],
    ["[::ffff:192.168.0.1]", true],
    ["172.32.0.1", false],
    ["127.0.0.1", false],
    ["[::1]", false],
  ])("counts %s as private: %s", async (host, expected) => {
    expect(await isPrivateHost(host)).toBe(expected);
  });
});

describe("connect", () => {
  const theirs = {
    matcher: "Edit",
    hooks: [
      { type: "command", command: "./format.sh" },
      { type: "http", url: "https://audit.example.test/hooks/claude-code" },
    ],
  };

  test("sends the events of local hooks, except one that would break worktrees while its hook is inactive", () => {
    const result = cliIn(HOOKS)(["connect", "claude-code", "--dir", "skills", "--json"]);
    expect(result.json.hooks.FileChanged).toMatchObject([{ matcher: ".envrc" }]);
    expect(result.json.hooks).not.toHaveProperty("WorktreeCreate");
    expect(result.stderr).toContain("--event WorktreeCreate");
  });

  test("--write keeps all else, replaces what an earlier version wrote, and gives the same file twice", () => {
    const old = { type: "http", url: "https://old.test/hooks/claude-code", allowedEnvVars: ["SKILLRIG_TOKEN"] };
    const hooks = { PreToolUse: [theirs, { hooks: [old] }], Notification: [{ hooks: [old] }] };
    const before = JSON.stringify({ model: "x", hooks, big: 1 }, null, "\t");
    const cli = cliIn({ ".claude/settings.json": before.replace('"big": 1', '"big": 12345678901234567890 // exact') });
    cli(["connect", "claude-code", "--write"]);
    const once = read(cli);
    expect(cli(["connect", "claude-code", "--write", "--json"]).json.changed).toBe(false);
    expect(read(cli)).toBe(once);
    expect(once).toContain('\t"big": 12345678901234567890 // exact');
    expect(once).not.toMatch(/old\.test|Notification/);
    expect(JSON.parse(once.replace("// exact", ""))).toMatchObject({
      model: "x",
      hooks: { PreToolUse: [theirs, { hooks: [{ type: "command" }] }] },
    });
  });

  test("--scope user writes to CLAUDE_CONFIG_DIR", () => {
    const cli = cliIn();
    cli(["connect", "claude-code", "--scope", "user", "--write"], "", { CLAUDE_CONFIG_DIR: "moved" });
    expect(read(cli, "moved/settings.json")).toContain("skillrig hook");
  });

  test("leaves a file that it cannot read as it is", () => {
    const cli = cliIn({ ".claude/settings.json": '{\n"a": oops}' });
    expect(cli(["connect", "claude-code", "--write"])).toMatchObject({
      status: 1,
      stderr: expect.stringContaining("settings.json:2"),
    });
    expect(read(cli)).toBe('{\n"a": oops}');
  });

  test("the command that it writes for Codex guards a call", () => {
    const cli = cliIn({ "it's mine/a/SKILL.md": aghSkill("a", shell(echoes({ deny: true }))) });
    cli(["connect", "codex", "--dir", "it's mine", "--command", `"${process.execPath}" "${BIN}"`, "--write"]);
    const [{ command }] = JSON.parse(read(cli, ".codex/hooks.json")).hooks.PreToolUse[0].hooks;
    const input = JSON.stringify(bash("ls", { hook_event_name: "PreToolUse" }));
    const { stdout } = spawnSync("sh", ["-c", command], { env: cli.environment, input, encoding: "utf8" });
    expect(JSON.parse(stdout).hookSpecificOutput.permissionDecision).toBe("deny");
  });
});
