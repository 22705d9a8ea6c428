import { build } from "esbuild";
import { portableAliases } from "../../runtime-node/sandbox/aliases.js";

/** Bundles a script for a browser or for workerd. Imports of `.wasm` files are left for the host. */
export async function bundlePortably(contents, resolveDir, { interpreters, ...options } = {}) {
  const { outputFiles } = await build({
    ...{ stdin: { contents, resolveDir }, bundle: true, format: "esm", platform: "browser", write: false },
    ...{ alias: portableAliases(interpreters), external: ["./*.wasm"], logLevel: "error", ...options },
  });
  return outputFiles[0].text;
}
