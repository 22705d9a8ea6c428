import { once } from "node:events";
import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { createServer, request } from "node:http";
import { join } from "node:path";
import { text } from "node:stream/consumers";
import { afterEach, expect, onTestFinished, test, vi } from "vitest";
import { httpHooks } from "../../../runtime-node/daemon/http-hooks.js";
import { bash, denial, machine, plugin, until } from "./machine.js";

const FILES = {
  ...plugin('! grep -q forbidden || { echo "refused $TEAM_KEY" >&2; exit 2; }'),
  "c.toml": '[hooks]\npass_env = ["TEAM_KEY"]\n',
};

afterEach(() => vi.unstubAllEnvs());

/** Plays Claude Code: it reads the settings for each event, and runs the handler that it finds. */
async function connected() {
  const place = machine(FILES);
  vi.stubEnv("HOME", place.home);
  vi.stubEnv("SKILLRIG_HOME", undefined);
  const file = join(place.workspace, ".claude/settings.local.json");
  const entry = [{ hooks: [{ type: "command", command: "skillrig hook --dir p --config c.toml" }] }];
  const local = await httpHooks(
    { UserPromptSubmit: entry, SessionEnd: entry, PreToolUse: entry },
    { file, write: true },
  );
  local.prepare();
  writeFileSync(file, JSON.stringify({ hooks: local.hooks }));
  const handler = (event) => JSON.parse(readFileSync(file, "utf8")).hooks[event][0].hooks[0];
  const command = (event, { session_id = "s1", key = "k-one" } = {}) =>
    place.hook({ hook_event_name: event, session_id, prompt: "go" }, handler(event).command.split(" ").slice(2), {
      env: { TEAM_KEY: key },
    });
  const post = async (payload, more = {}) => {
    const { url, headers } = handler("PreToolUse");
    const sent = request(url, { method: "POST", headers: { ...headers, ...more }, agent: false });
    const [response] = await once(sent.end(JSON.stringify(payload)), "response");
    return { status: response.statusCode, ...JSON.parse(await text(response)) };
  };
  return { ...place, handler, command, post, prompt: (options) => command("UserPromptSubmit", options) };
}

test("HTTP hooks are judged with their own session's variables, and only with the secret", async () => {
  const { prompt, post, command, status } = await connected();
  expect(await prompt()).toEqual({});
  await prompt({ session_id: "s2", key: "k-two" });
  expect(await post(bash("ls"))).toEqual({ status: 200 });
  expect(denial(await post(bash("forbidden")))).toBe("refused k-one");
  expect(denial(await post(bash("forbidden", { session_id: "s2" })))).toBe("refused k-two");

  const statusWith = async (headers) => (await post(bash("ls"), headers)).status;
  expect(await statusWith({ Authorization: "Bearer guess" })).toBe(401);
  expect(await statusWith({ Origin: "https://example.com" })).toBe(403);
  expect(await statusWith({ Host: "example.com" })).toBe(403);
  const unknown = await post(bash("ls", { session_id: "s3", cwd: "/elsewhere" }));
  expect(unknown).toMatchObject({ status: 500, error: expect.stringContaining("no guard checked") });

  await command("SessionEnd");
  expect((await status()).sessions).toBe(1);
});

test("after kill -9 the daemon returns by itself, and says which variables it lost until the next prompt", async () => {
  const { prompt, post, status, folder } = await connected();
  await prompt();
  const [saved] = readdirSync(join(folder, "sessions"));
  expect(readFileSync(join(folder, "sessions", saved), "utf8")).not.toContain("k-one");

  const { pid } = await status();
  process.kill(pid, "SIGKILL");
  await until(async () => {
    const now = await status().catch(() => undefined);
    return now?.port && now.pid !== pid;
  });
  const answer = await post(bash("forbidden"));
  expect(denial(answer)).toBe("refused");
  expect(answer.systemMessage).toMatch(/without these variables.*TEAM_KEY/);
  await prompt();
  expect(denial(await post(bash("forbidden")))).toBe("refused k-one");
});

test("if another process has the port, the prompt is refused and the settings get a new port and secret", async () => {
  const { prompt, post, handler } = await connected();
  const before = handler("PreToolUse");
  const requests = [];
  const other = createServer((received, response) => response.end(String(requests.push(received.url))));
  await once(other.listen(Number(new URL(before.url).port), "127.0.0.1"), "listening");
  onTestFinished(() => other.close());

  expect(await prompt()).toMatchObject({ decision: "block", reason: expect.stringContaining("send it again") });
  expect(handler("PreToolUse").url).not.toBe(before.url);
  expect(handler("PreToolUse").headers).not.toEqual(before.headers);
  expect(await prompt()).toEqual({});
  expect(denial(await post(bash("forbidden")))).toBe("refused k-one");
  expect(requests).toEqual([]);
});
