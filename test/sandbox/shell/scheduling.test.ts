import { once } from "node:events";
import { createServer } from "node:http";
import { expect, test } from "vitest";
import { createMemoryFileSystem, createSandboxExecutor } from "../../../src/index.js";
import { BUILTIN_PROGRAMS, SHELL_BUILTINS, UTILITIES } from "../../../src/sandbox/command-line/commands.js";
import { Content } from "../../../src/sandbox/files/content.js";
import { Input } from "../../../src/sandbox/process.js";
import { SMALL_PROGRAMS } from "../../../src/sandbox/programs/small-programs.js";
import { TEXT_PROGRAMS } from "../../../src/sandbox/programs/text-programs.js";
import { createRun } from "../../../src/sandbox/run.js";
import { BUILTINS } from "../../../src/sandbox/shell/builtins/invoke.js";
import { prepareSynchronous } from "../../../src/sandbox/shell/run.js";
import { start } from "../../../src/sandbox/start.js";

const fs = createMemoryFileSystem();
const executor = createSandboxExecutor({ fs });
const request = (script, timeoutMs, urls = []) => ({
  program: { command: "bash", args: ["-c", script] },
  stdin: "",
  env: {},
  cwd: "/w",
  timeoutMs,
  maxOutputBytes: 999,
  access: { read: [], write: [], urls },
});

/** Holds the thread, as another run's endless loop in JavaScript or Python does. */
const holdThread = (ms) => Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);

/** Calls `listener` when a request arrives. That tells a test that the script has started. */
async function serve(onTestFinished, listener) {
  const server = createServer(listener).listen(0, "127.0.0.1");
  onTestFinished(() => server.close().closeAllConnections());
  await once(server, "listening");
  return `http://127.0.0.1:${server.address().port}/`;
}

test("a sleeping guard is not charged for the time that another run holds the thread", async () => {
  await executor.run(request("sleep 0", 60_000));
  const guard = executor.run(request("sleep 0.2; exit 2", 1000));
  setTimeout(holdThread, 0, 1200);
  expect(await guard).toMatchObject({ exitCode: 2 });
});

test("nor is one that waits for a response", async ({ onTestFinished }) => {
  let holdMs = 0;
  const url = await serve(onTestFinished, (_request, response) => {
    holdThread(holdMs);
    response.end("late");
  });
  await executor.run(request(`curl -s ${url}`, 60_000, [url]));
  holdMs = 1700;
  expect(await executor.run(request(`curl -s ${url}`, 1500, [url]))).toMatchObject({ exitCode: 0, stdout: "late" });
});

test("a response that never comes still ends at the timeout", async ({ onTestFinished }) => {
  const url = await serve(onTestFinished, () => {});
  expect((await executor.run(request(`curl -s ${url}`, 200, [url]))).failure?.kind).toBe("timeout");
});

test.each(["while :; do :; done", "yes | grep -c x", "awk 'BEGIN { for (;;); }'", "sleep 50"])(
  "%s lets another run finish, and can be cancelled",
  async (script) => {
    const controller = new AbortController();
    const long = executor.run(request(script, 55_000), controller.signal);
    expect((await executor.run(request("sleep 0.05; echo a", 55_000))).stdout).toBe("a\n");
    controller.abort();
    expect((await long).failure?.kind).toBe("cancelled");
  },
);

test("a script that needs no network runs with no promise", async () => {
  const runNow = await prepareSynchronous(start);
  const run = createRun(request("", 100_000), { fs });
  const stdout = new Content();
  const process = {
    run,
    cwd: "/w",
    env: {},
    depth: 0,
    stdin: new Input(Buffer.from("b\na\n")),
    stdout,
    stderr: new Content(),
  };
  expect(runNow(["bash", "-c", "sleep 70; sort | sed 1q; node -v; exit 3"], process)).toBe(3);
  expect(Buffer.from(stdout.bytes).toString()).toBe("a\n");
  expect(run.notes.report().missing).toEqual([expect.stringMatching(/^node in a command/)]);
});

test("the names that `check` knows are those of the programs and builtins", () => {
  const programs = [...Object.keys({ ...SMALL_PROGRAMS, ...TEXT_PROGRAMS }), ...BUILTIN_PROGRAMS, "timeout"];
  expect([...UTILITIES].sort()).toEqual(programs.sort());
  const implemented = [...BUILTINS].filter(([, builtin]) => builtin !== BUILTINS.get("ulimit")).map(([name]) => name);
  expect([...SHELL_BUILTINS].sort()).toEqual(implemented.sort());
});
