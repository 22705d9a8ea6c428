import { existsSync, truncateSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { planBundle } from "../../runtime-node/bundle/plan.js";
import { writeBundle } from "../../runtime-node/bundle/write.js";
import { cliIn } from "../support/cli.js";
import { startGateway } from "../support/gateway.js";
import { configText, hookMap, skillText } from "../support/rig.js";

const SKILL = ".claude/skills/a/SKILL.md";
const withHook = (handler) => ({ [SKILL]: skillText("a", { hooks: hookMap(handler) }) });
const calling = (url) => withHook({ type: "http", url });
const plan = ({ workspace, home }, options = {}) => planBundle({ workspace, home, ...options });
const warningsOf = async (files, options = {}) =>
  (await plan(cliIn(files), options)).diagnostics.filter(({ code }) => code === "bundle").map(({ message }) => message);

const BEYOND_LIMITS = [
  ...["localhost:3000", "127.1", "[::1]", "[::ffff:10.0.0.1]", "192.168.1.5", "policy.internal", "policy"].map(
    (host) => [`an HTTP hook to ${host}`, calling(`http://${host}/check`), /a deployed worker cannot reach/],
  ),
  ["memory_mib = 512", { "skillrig.toml": "[sandbox]\nmemory_mib = 512" }, /memory_mib is 512.*128 MB/],
];

test.each(BEYOND_LIMITS)("%s is refused, and is a warning with --allow-gaps", async (_what, files, said) => {
  await expect(plan(cliIn(files))).rejects.toThrow(said);
  expect(await warningsOf(files, { allowGaps: true })).toEqual([expect.stringMatching(said)]);
});

test.each([
  [{ "skillrig.toml": configText({ name: "c", mode: "async", command: "true", timeout: "120s" }) }, /"c".* 30s after/],
  [{ "skillrig.toml": "[sandbox]\nmemory_mib = 100" }, /memory_mib is 100/],
  [{ "skillrig.toml": '[sandbox]\ngrants = [{ source = "config", urls = ["http://localhost"] }]' }, /granted/],
])("what may fail on Cloudflare gets a warning: %#", async (files, said) => {
  expect(await warningsOf(files)).toEqual([expect.stringMatching(said)]);
});

test.each([
  calling("https://localhost.example.com/check"),
  calling("https://172.32.0.1/check"),
  withHook({ type: "command", command: "true", async: true }),
])("what fits Cloudflare's limits gets no warning: %#", async (files) => {
  expect(await warningsOf(files)).toEqual([]);
});

test("a worker over 64 MiB is refused with its largest file, and nothing is written", async () => {
  const cli = cliIn({ ...withHook("true"), ".claude/skills/a/large.bin": "" });
  truncateSync(`${cli.workspace}/.claude/skills/a/large.bin`, 65 * 2 ** 20);
  const planned = await plan(cli);
  expect(() => writeBundle(planned, `${cli.workspace}/out`, "a")).toThrow(
    expect.objectContaining({
      message: expect.stringContaining("limit is 64 MiB"),
      hint: expect.stringContaining("a/large.bin (65.0 MiB)"),
    }),
  );
  expect(existsSync(`${cli.workspace}/out`)).toBe(false);
});

test.each([
  ["a skill with a mistyped hook", withHook({ type: "comand", command: "exit 2" }), /a\/SKILL\.md/],
  [
    "a plugin whose hooks are not JSON",
    {
      "p/.claude-plugin/plugin.json": '{"name": "p"}',
      "p/hooks/hooks.json": "{",
      "skillrig.toml": '[skills]\nplugin_dirs = ["p"]',
    },
    /hooks\.json/,
  ],
])("%s is refused even with --allow-gaps, because a guard would be left out", async (_what, files, path) => {
  const { message } = await plan(cliIn(files), { allowGaps: true }).catch((error) => error);
  expect(message).toMatch(/A guard may be missing/);
  expect(message).toMatch(path);
});

test("a broken guard that is disabled does not stop the bundle", async () => {
  const files = { ...withHook({ type: "comand" }), "skillrig.toml": '[skills]\ndisabled_skills = ["a"]' };
  expect((await plan(cliIn(files))).skills).toEqual([]);
});

test("workerd ends when serve --edge is killed", async () => {
  const gateway = await startGateway(cliIn(), ["--edge"]);
  onTestFinished(() => {
    try {
      process.kill(-gateway.child.pid, "SIGKILL");
    } catch {
      // The whole group has ended, as it should.
    }
  });
  expect((await gateway.send("/health")).status).toBe(200);
  gateway.child.kill("SIGKILL");
  await vi.waitFor(() => expect(gateway.send("/health")).rejects.toThrow(), { timeout: 10_000 });
});
