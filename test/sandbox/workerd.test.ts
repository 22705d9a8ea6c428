import { afterAll, expect, test } from "vitest";
import { prepareInterpreter } from "../../runtime-node/sandbox/prepare.js";
import { prepareModule } from "../../src/sandbox/wasm/prepare.js";
import { wasiCommand } from "../support/wat.js";
import { startWorkerd } from "../support/workerd.js";
import { allCases } from "./cases/all.js";
import { expectCase, fails } from "./cases/case.js";
import { module, refusedModules } from "./cases/wasi.js";
import { bundleHost } from "./hosts/bundle.js";

/** A worker whose clock stands still except across a timer, as a deployed one's does. */
async function startSandbox(prepared, interpreters = undefined) {
  const files = Object.fromEntries(prepared.map(({ key, bytes }) => [`${key}.wasm`, bytes]));
  const keys = Object.keys(files).map((name) => name.replace(".wasm", ""));
  const script = `${keys.map((key, index) => `import m${index} from "./${key}.wasm";`).join("\n")}
    let now = 1.8e12;
    Date.now = performance.now = () => now;
    const wait = setTimeout;
    globalThis.setTimeout = (task, ms) => wait(() => { now += ms; task(); }, ms);
    const fs = skillrig.createMemoryFileSystem();
    const executor = skillrig.createSandboxExecutor({ fs, modules: { ${keys.map((key, index) => `"${key}": m${index}`)} } });
    export default { fetch: async (request) => Response.json(await stage({ fs, executor }, await request.json())) };`;
  const worker = await startWorkerd(await bundleHost(script, { interpreters }), files);
  const run = async (each) => {
    const response = await worker.dispatchFetch("http://localhost/", { method: "POST", body: JSON.stringify(each) });
    return response.ok ? response.json() : Promise.reject(new Error(await response.text()));
  };
  return { run, close: () => worker.dispose() };
}

const modules = allCases.flatMap(([, { files }]) => (files?.["m.wasm"] ? [Uint8Array.from(files["m.wasm"])] : []));
const interpreters = [prepareInterpreter("javascript"), prepareInterpreter("python")];
const sandbox = await startSandbox(
  await Promise.all([...interpreters, ...modules.map((bytes) => prepareModule(bytes))]),
);
afterAll(sandbox.close);

test.each(allCases)("%s", async (_name, each) => expectCase(await sandbox.run(each), each));

test.each(refusedModules)("$name when it is prepared", async ({ bytes, cause }) => {
  await expect(prepareModule(bytes, "a/m.wasm")).rejects.toThrow(new RegExp(`^a/m\\.wasm .*${cause.source}`));
});

test("a bundle says what it was made without", async ({ onTestFinished }) => {
  const bare = await startSandbox([], []);
  onTestFinished(bare.close);
  const unprepared = module("", wasiCommand("nop"), fails("start", /not among the modules that were prepared/));
  expectCase(await bare.run(unprepared), unprepared);
  for (const program of ["node -v", "python3 -V", "echo a"]) {
    expect((await bare.run({ program })).failure.message).toMatch(/bundled without the \w+/);
  }
});
