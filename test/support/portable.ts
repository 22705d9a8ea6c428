import { build } from "esbuild";
import { portableAliases } from "../../runtime-node/sandbox/aliases.js";

/** The built package imports the shell as `#sandbox/shell`. The source imports it by its path. */
const shellAs = (path) => ({
  name: "shell",
  setup: (bundler) => bundler.onResolve({ filter: /^\.\/shell\/run\.js$/ }, () => ({ path })),
});

/** Bundles a script for a browser or for workerd. Imports of `.wasm` files are left for the host. */
export async function bundlePortably(contents, resolveDir, { interpreters, ...options } = {}) {
  const alias = portableAliases(interpreters);
  const { outputFiles } = await build({
    stdin: { contents, resolveDir },
    bundle: true,
    format: "esm",
    platform: "browser",
    write: false,
    alias,
    plugins: alias["#sandbox/shell"] ? [shellAs(alias["#sandbox/shell"])] : [],
    external: ["./*.wasm"],
    logLevel: "error",
    ...options,
  });
  return outputFiles[0].text;
}
