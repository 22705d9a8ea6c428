import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync, statSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { afterEach, expect, test, vi } from "vitest";
import { httpHooks, isDaemonUrl } from "../../../runtime-node/daemon/http-hooks.js";
import { layOut } from "../../support/rig.js";

const entry = [{ hooks: [{ type: "command", command: "skillrig hook --agent claude-code" }] }];
const COMMANDS = { SessionStart: entry, UserPromptSubmit: entry, PreToolUse: entry, Stop: entry };
const LOCAL = ".claude/settings.local.json";

afterEach(() => vi.unstubAllEnvs());

function project(files = {}) {
  const { workspace, home } = layOut(files);
  vi.stubEnv("HOME", home);
  for (const name of ["SKILLRIG_HOME", "CLAUDE_CONFIG_DIR", "XDG_CONFIG_HOME"]) vi.stubEnv(name, undefined);
  const git = (...args) => execFileSync("git", args, { cwd: workspace, encoding: "utf8", stdio: "pipe" });
  const plan = (name, more = {}) => httpHooks(COMMANDS, { file: join(workspace, name), write: true, ...more });
  return { workspace, home, git, plan };
}

test("the events of a turn use HTTP, and the start and the prompt stay commands without the secret", async () => {
  const { hooks } = await project().plan(LOCAL);
  const handler = (event) => hooks[event][0].hooks[0];
  expect(isDaemonUrl(handler("PreToolUse").url)).toBe(true);
  expect(handler("PreToolUse").headers.Authorization).toMatch(/^Bearer skillrig-local-[0-9a-f]{64}$/);
  for (const event of ["SessionStart", "UserPromptSubmit"])
    expect(handler(event).command).toMatch(/^skillrig hook --agent claude-code --http \d+-\w{8}\.\w{8}$/);
});

test.each(["before", "after"])("git ignores the file in a repository that is made %s connecting", async (when) => {
  const { git, plan, workspace } = project();
  if (when === "before") git("init");
  (await plan(LOCAL)).prepare();
  git("init");
  expect(git("status", "--porcelain", "--untracked-files=all")).not.toContain("settings.local.json");
  expect(statSync(join(workspace, LOCAL)).mode & 0o777).toBe(0o600);
});

test("a file that is or may be committed gets no port and no secret", async () => {
  const { git, plan, workspace, home } = project({ [LOCAL]: "{}", "dotfiles/settings.json": "{}" });
  expect(await plan(".claude/settings.json")).toMatchObject({ hooks: COMMANDS, refusal: /may be shared/ });
  git("init");
  git("add", LOCAL);
  mkdirSync(join(home, ".claude"));
  symlinkSync(join(workspace, "dotfiles/settings.json"), join(home, ".claude/settings.json"));
  for (const name of [LOCAL, "../home/.claude/settings.json"]) {
    const { hooks, refusal } = await plan(name);
    expect(hooks).toEqual(COMMANDS);
    expect(refusal).toContain("git");
  }
});

test("a preview shows no secret and saves nothing", async () => {
  const { plan, home } = project();
  expect(JSON.stringify((await plan(LOCAL, { write: false })).hooks)).toContain("skillrig-local-SECRET");
  expect(existsSync(join(home, ".skillrig"))).toBe(false);
});

test("a required guard makes the agent refuse a call that the daemon does not answer, but never a stop", async () => {
  const listeners = ["tool.pre_call", "turn.end"].map((event) => ({ event, required: true }));
  const { hooks } = await project().plan(LOCAL, { listeners });
  expect(["PreToolUse", "Stop"].map((event) => hooks[event][0].hooks[0].onFailure)).toEqual(["block", undefined]);
});
