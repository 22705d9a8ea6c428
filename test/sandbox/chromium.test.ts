import { afterAll, expect, test } from "vitest";
import { allCases } from "./cases/all.js";
import { expectCase } from "./cases/case.js";
import { refusedModules } from "./cases/wasi.js";
import { openSandboxPage } from "./hosts/page.js";

const opened = await openSandboxPage();
afterAll(opened.close);

const run = (each) => opened.page.evaluate((json) => globalThis.run(JSON.parse(json)), JSON.stringify(each));

test.each([...allCases, ...refusedModules.map((each) => [each.name, each])])("%s", async (_name, each) => {
  expectCase(await run(each), each);
});

test("a worker's copy of the files follows every change", async () => {
  const seen = await opened.page.evaluate(async () => {
    const { fs, executor } = globalThis;
    const access = { read: ["/m/skill"], write: ["/m/data"], urls: [] };
    const program = { shell: "sh", script: "cat /m/skill/a /m/skill/b/c /m/data/log; echo -n + >>/m/data/log" };
    const request = { program, access, stdin: "", env: {}, cwd: "/w", timeoutMs: 20_000, maxOutputBytes: 99 };
    const edits = [
      () => [fs.makeFolder("/m/skill/b"), fs.writeFile("/m/skill/a", "1"), fs.writeFile("/m/skill/b/c", "c")],
      () => fs.writeFile("/m/skill/a", "2"),
      () => [fs.remove("/m/skill/b"), fs.writeFile("/m/skill/b", "now a file")],
      () => [fs.remove("/m/skill/a"), fs.remove("/m/data")],
    ];
    const outputs = [];
    for (const edit of edits) {
      edit();
      outputs.push((await executor.run(request)).stdout);
    }
    return outputs;
  });
  expect(seen).toEqual(["1c", "2c+", "2++", ""]);
});

test("a spinning hook holds up neither the page nor another hook", async () => {
  const order = await opened.page.evaluate(async () => {
    const { executor } = globalThis;
    const access = { read: [], write: [], urls: [] };
    const request = { access, stdin: "", env: {}, cwd: "/w", timeoutMs: 600_000, maxOutputBytes: 99 };
    const node = (source, signal) =>
      executor.run({ ...request, program: { command: "node", args: ["-p", source] } }, signal);
    const controller = new AbortController();
    const spinning = node("for (;;);", controller.signal);
    const { stdout } = await node("1 + 1");
    controller.abort();
    return [stdout, (await spinning).failure.kind];
  });
  expect(order).toEqual(["2\n", "cancelled"]);
});
