import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { afterAll, beforeEach, expect, test } from "vitest";
import { createMemoryFileSystem, createSandboxExecutor } from "../../src/index.js";
import { stage } from "./hosts/stage.js";

const asked = [];
const server = createServer(async (request, response) => {
  const { pathname, searchParams } = new URL(request.url, origin);
  asked.push(pathname);
  if (pathname === "/api/never") return;
  if (pathname === "/api/seen") response.end(String(asked.includes("/api/never")));
  else if (pathname === "/api/large") response.end(Buffer.alloc(2 << 20));
  else if (searchParams.has("to")) response.writeHead(302, { location: searchParams.get("to") }).end();
  else response.end(JSON.stringify([request.method, request.headers["x-key"], await text(request)]));
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
const origin = `http://127.0.0.1:${server.address().port}`;

afterAll(() => server.close().closeAllConnections());
beforeEach(() => void asked.splice(0));

const fs = createMemoryFileSystem();
const executor = createSandboxExecutor({ fs });
const run = (program, more = {}) =>
  stage({ fs, executor }, { program, env: { U: origin }, urls: [`${origin}/api`], ...more });
const node = (source, more = {}) =>
  run(["node", "--input-type=module", "-e", `const { U } = process.env; ${source}`], more);

test("curl and fetch reach a granted URL", async () => {
  const expected = { exitCode: 0, stdout: '["POST","k","é"]' };
  expect(await run('curl -s -H "X-Key: k" -d é "$U/api/a"')).toMatchObject(expected);
  expect(await run('curl -s -H "X-Key: k" --data-binary @- "$U/api/a"', { stdin: "é" })).toMatchObject(expected);
  const source =
    'const r = await fetch(U + "/api", { method: "POST", headers: { "X-Key": "k" }, body: "é" }); process.stdout.write(await r.text())';
  expect(await node(source)).toMatchObject(expected);
});

test.each(["/other", "/api2", "/api/../other", "/api/..%2fother"])(
  "%s is never asked for, and the run says so",
  async (path) => {
    const missing = [`a grant for ${origin}`];
    expect(await run(`curl -s "$U${path}" || true`)).toMatchObject({ stdout: "", missing });
    expect(await node(`await fetch(U + "${path}").catch((error) => console.log(error.message))`)).toMatchObject({
      stdout: "fetch failed\n",
      missing,
    });
    expect(asked).toEqual([]);
  },
);

test("a redirect is followed only within the grant", async () => {
  expect((await run('curl -sL "$U/api/a?to=/api/b"')).stdout).toBe('["GET",null,""]');
  expect((await run('curl -sL "$U/api/c?to=/other"')).missing).toHaveLength(1);
  expect(asked).toEqual(["/api/a", "/api/b", "/api/c"]);
});

test("a script's own timeout fires while it waits, and the hook's if it has none", async () => {
  const source =
    'await fetch(U + "/api/never", { signal: AbortSignal.timeout(50) }).catch((error) => console.log(error.name))';
  expect(await node(source)).toMatchObject({ exitCode: 0, stdout: "TimeoutError\n" });
  expect((await node('await fetch(U + "/api/never")', { timeoutMs: 200 })).failure.kind).toBe("timeout");
  expect((await run('curl "$U/api/never" || true', { timeoutMs: 200 })).failure.kind).toBe("timeout");
});

test("a request does not outlast its run", async () => {
  const dropped = new Promise((resolve) =>
    server.on("request", ({ url }, response) => url === "/api/never" && response.on("close", resolve)),
  );
  const source = 'fetch(U + "/api/never"); while (!(await (await fetch(U + "/api/seen")).json())); process.exit(0)';
  expect((await node(source, { timeoutMs: 600_000 })).exitCode).toBe(0);
  await dropped;
});

test("requests and answers are bounded", async () => {
  const limits = { memoryBytes: 64 << 20, fileBytes: 1 << 20 };
  expect((await run('curl -s "$U/api/large" | wc -c', { limits })).failure.message).toMatch(/limit of 1 MiB/);
  expect((await node('for (;;) await fetch(U + "/api").catch(() => {})')).failure.message).toMatch(/32 HTTP requests/);
});
