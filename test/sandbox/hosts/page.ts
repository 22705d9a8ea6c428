import { loadInterpreter } from "../../../runtime-node/sandbox/installed.js";
import { launchChromium, serveFiles } from "../../support/chromium.js";
import { bundleHost } from "./bundle.js";

const POLICY = "default-src 'none'; script-src 'self' 'wasm-unsafe-eval'; worker-src 'self'; connect-src 'self'";

const WORKER = `skillrig.serveSandbox({
  loadInterpreter: async (name) => new Uint8Array(await (await fetch("/" + name + ".wasm")).arrayBuffer()),
});`;

const PAGE = `const fs = skillrig.createMemoryFileSystem();
  const executor = skillrig.createWorkerSandbox({ fs, createWorker: () => new Worker("/worker.js", { type: "module" }) });
  Object.assign(globalThis, { fs, executor, run: (each) => stage({ fs, executor }, each) });`;

/** A page under a strict policy, with `fs`, an `executor` on Web Workers, and `run` for a case. */
export async function openSandboxPage() {
  const files = {
    "/index.html": '<!doctype html><script type="module" src="/page.js"></script>',
    "/page.js": await bundleHost(PAGE),
    "/worker.js": await bundleHost(WORKER),
    "/javascript.wasm": await loadInterpreter("javascript"),
    "/python.wasm": await loadInterpreter("python"),
  };
  const server = await serveFiles(files, { "content-security-policy": POLICY });
  const browser = await launchChromium();
  const page = await browser.newPage();
  await page.goto(`${server.origin}/index.html`);
  return { page, close: () => Promise.all([browser.close(), server.close()]) };
}
