import { Miniflare } from "miniflare";

/** Starts real workerd on loopback, with one script and `.wasm` files by name. `options` are Miniflare's. */
export async function startWorkerd(script, wasm = {}, options = {}) {
  const compiled = Object.entries(wasm).map(([name, contents]) => ({
    type: "CompiledWasm",
    path: `/${name}`,
    contents,
  }));
  const worker = new Miniflare({
    modules: [{ type: "ESModule", path: "/worker.js", contents: script }, ...compiled],
    modulesRoot: "/",
    compatibilityDate: "2026-04-01",
    cf: false,
    ...options,
  });
  await worker.ready;
  return worker;
}
