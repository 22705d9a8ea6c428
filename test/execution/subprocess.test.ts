import { readFileSync } from "node:fs";
import { afterEach, expect, test, vi } from "vitest";
import { createSubprocessExecutor } from "../../runtime-node/subprocess.js";
import { tempFolder } from "../support/folders.js";

const executor = createSubprocessExecutor();
const access = { read: [], write: [], urls: [] };
const run = (program, more = {}, signal = undefined) =>
  executor.run(
    { program, stdin: "", env: {}, cwd: "/", timeoutMs: 20_000, maxOutputBytes: 8192, access, ...more },
    signal,
  );
const sh = (script) => ({ script, shell: "sh" });

function isAlive(pid) {
  try {
    process.kill(pid, 0);
    // A killed orphan stays a zombie until init collects it.
    return process.platform !== "linux" || !/\) Z /.test(readFileSync(`/proc/${pid}/stat`, "utf8"));
  } catch {
    return false;
  }
}
const hasEnded = (pid) => vi.waitFor(() => expect(isAlive(Number(pid))).toBe(false), 10_000);

afterEach(() => vi.unstubAllEnvs());

test("arguments reach the program with no shell in between", async () => {
  const result = await run({ command: "printf", args: ["%s|", "$HOME", "a; b", "*"] });
  expect(result).toMatchObject({ exitCode: 0, stdout: "$HOME|a; b|*|" });
});

test("only allow-listed and declared variables are passed, and declared ones win", async () => {
  vi.stubEnv("HOST_SECRET", "leaked");
  vi.stubEnv("LOGNAME", "host");
  vi.stubEnv("TERM", "host");
  const { stdout } = await run(sh('echo "$HOST_SECRET/$LOGNAME/$TERM"'), { env: { TERM: "mine" } });
  expect(stdout).toBe("/host/mine\n");
});

test("a hook that never reads a large input still answers", async () => {
  expect(await run(sh("echo ok"), { stdin: "x".repeat(8 << 20) })).toMatchObject({ exitCode: 0, stdout: "ok\n" });
});

test("endless output is drained until the timeout", async () => {
  const result = await run({ command: "yes", args: [] }, { timeoutMs: 1000, maxOutputBytes: 4 });
  expect(result).toMatchObject({ failure: { kind: "timeout" }, stdout: "y\ny\n...[truncated]" });
});

test("a timeout asks politely first", async () => {
  const result = await run(sh("trap 'echo bye; exit 0' TERM; sleep 60 & wait"), { timeoutMs: 1000 });
  expect(result).toMatchObject({ exitCode: undefined, failure: { message: "timed out after 1s" }, stdout: "bye\n" });
});

test("a hook and its children that ignore SIGTERM are killed", async () => {
  const { stdout, failure } = await run(sh("trap '' TERM; sleep 60 & echo $$ $!; wait"), { timeoutMs: 1000 });
  expect(failure?.kind).toBe("timeout");
  const pids = stdout.trim().split(" ");
  expect(pids).toHaveLength(2);
  for (const pid of pids) await hasEnded(pid);
});

test("a child that keeps the output open does not hold up the answer", async () => {
  const result = await run(sh("sleep 60 & echo $!"));
  expect(result).toMatchObject({ exitCode: 0, warnings: [expect.stringContaining("kept its output open")] });
  await hasEnded(result.stdout);
});

test("a hook that signals its whole group, or stops itself, harms only itself", async () => {
  expect((await run(sh("kill -KILL 0"))).failure).toEqual({ kind: "crash", message: "was killed by SIGKILL" });
  expect((await run(sh("kill -STOP $$"), { timeoutMs: 200 })).failure?.kind).toBe("timeout");
});

test("a timeout longer than a timer can hold does not fire at once", async () => {
  expect((await run(sh("sleep 0.1"), { timeoutMs: 2 ** 40 })).exitCode).toBe(0);
});

test.each([
  ["absent-program", /absent-program was not found/],
  ["echo hello", /put its arguments in args/],
  ["@/plain.sh", /not executable/],
  ["@/windows.sh", /CRLF/],
  ["nul\0byte", /null bytes/],
])("%j cannot start, and the message says why", async (command, cause) => {
  const root = tempFolder({ "plain.sh": "echo", "windows.sh": "#!/bin/sh\r\necho\r\n" });
  const { failure } = await run({ command: command.replace("@", root), args: [] });
  expect(failure).toEqual({ kind: "start", message: expect.stringMatching(cause) });
});

test("bash does not read the user's .bashrc", async () => {
  const HOME = tempFolder({ ".bashrc": "echo welcome" });
  expect((await run({ script: "echo {}", shell: "bash" }, { env: { HOME } })).stdout).toBe("{}\n");
});
