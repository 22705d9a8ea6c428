import { chmodSync } from "node:fs";
import { build } from "esbuild";

/** Bundles the entry points and the command. Chunks sit beside them, so `import.meta.url` is always in dist/. */
export async function buildLibrary(): Promise<void> {
  await build({
    entryPoints: {
      index: "src/index.ts",
      node: "runtime-node/index.ts",
      edge: "runtime-edge/index.ts",
      cli: "runtime-node/cli/bin.ts",
    },
    outdir: "dist",
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    external: ["#sandbox/*"],
    logLevel: "warning",
  });
  chmodSync("dist/cli.js", 0o755);
}
