import { afterAll, describe, expect, test } from "vitest";
import { createDiskFileSystem, createNodeSandbox, createSubprocessExecutor } from "../../runtime-node/index.js";
import { createSandboxExecutor } from "../../src/index.js";
import { openSandboxPage } from "../sandbox/hosts/page.js";

const disk = createDiskFileSystem();

/** The pool of Web Workers, driven from here. */
async function inChromium() {
  const { page, close } = await openSandboxPage();
  const start = ([request, aborted]) => {
    globalThis.controller = new AbortController();
    if (aborted) globalThis.controller.abort();
    return globalThis.executor.run(request, globalThis.controller.signal);
  };
  const run = (request, signal) => {
    signal?.addEventListener("abort", () => page.evaluate(() => globalThis.controller.abort()));
    return page.evaluate(start, [request, signal?.aborted]);
  };
  return { run, close };
}

describe.each([
  ["a subprocess", createSubprocessExecutor()],
  ["the sandbox on the calling thread", createSandboxExecutor({ fs: disk })],
  ["the sandbox on worker threads", createNodeSandbox()],
  ["the sandbox on worker threads, over given files", createNodeSandbox(disk)],
  ["the sandbox on Web Workers", await inChromium()],
])("%s", (_name, executor) => {
  const access = { read: [], write: [], urls: [] };
  const run = (script, more = {}, signal = undefined) => {
    const program = Array.isArray(script) ? { command: script[0], args: script.slice(1) } : { script, shell: "bash" };
    return executor.run(
      { program, stdin: "", env: {}, cwd: "/", timeoutMs: 30_000, maxOutputBytes: 64, access, ...more },
      signal,
    );
  };
  afterAll(() => executor.close?.());

  test("passes input in, and both outputs and the exit code out", async () => {
    const result = await run("cat; echo é >&2; exit 3", { stdin: "in 😀" });
    expect(result).toEqual({
      executor: expect.any(String),
      exitCode: 3,
      stdout: "in 😀",
      stderr: "é\n",
      truncated: false,
    });
  });

  test("gives a command its arguments as they are", async () => {
    expect((await run(["printf", "%s|", "$HOME", "a; b", "*", ""])).stdout).toBe("$HOME|a; b|*||");
  });

  test("provides the folder, a home, a path and the declared variables", async () => {
    const { stdout } = await run('echo "$PWD ${HOME:+home} ${PATH:+path} $A"', { cwd: "/usr", env: { A: "$(a) b" } });
    expect(stdout).toBe("/usr home path $(a) b\n");
  });

  test("cuts output at the cap, and still gives the exit code", async () => {
    const result = await run("printf 'aaaé'; echo bbbbb >&2", { maxOutputBytes: 4 });
    expect(result).toMatchObject({
      exitCode: 0,
      truncated: true,
      stdout: "aaa...[truncated]",
      stderr: "bbbb...[truncated]",
    });
  });

  test("lets a program ignore a large input", async () => {
    expect(await run("echo ok", { stdin: "x".repeat(2 << 20) })).toMatchObject({ exitCode: 0, stdout: "ok\n" });
  });

  test.each(["sleep 600", "while :; do :; done"])("ends `%s` at the timeout", async (script) => {
    const failure = { kind: "timeout", message: "timed out after 200ms" };
    expect(await run(script, { timeoutMs: 200 })).toMatchObject({ exitCode: undefined, failure });
  });

  test("takes a timeout longer than a timer can hold", async () => {
    expect((await run("sleep 0.05", { timeoutMs: 2 ** 40 })).exitCode).toBe(0);
  });

  test.each(["no-such-program", "/no/such/file"])("fails to start %s, and names it", async (command) => {
    const failure = { kind: "start", message: expect.stringContaining(`${command} was not found`) };
    expect(await run([command])).toMatchObject({ exitCode: undefined, failure });
  });

  test("is cancelled before and during a run, and works afterwards", async () => {
    expect((await run("echo a", {}, AbortSignal.abort())).failure.kind).toBe("cancelled");
    const cancelled = await run("sleep 500", { timeoutMs: 600_000 }, AbortSignal.timeout(200));
    expect(cancelled).toMatchObject({ exitCode: undefined, failure: { kind: "cancelled" } });
    expect((await run("echo a")).stdout).toBe("a\n");
  });

  test("keeps runs at the same time apart", async () => {
    const inputs = Array.from({ length: 12 }, (_, index) => `run ${index}`);
    const results = await Promise.all(inputs.map((stdin) => run('x=$(cat); sleep 0.01; printf %s "$x"', { stdin })));
    expect(results.map(({ stdout }) => stdout)).toEqual(inputs);
  });
});
