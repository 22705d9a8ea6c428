import { resolve } from "node:path";
import { build } from "vite";

/** Builds the site that `skillrig playground` serves. It needs the steps `examples` and `sandbox` to have run. */
export async function buildPlayground(): Promise<void> {
  await build({
    root: "playground",
    mode: "package",
    logLevel: "warn",
    build: { outDir: resolve("dist/playground"), emptyOutDir: true },
  });
}
