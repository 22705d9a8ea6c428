import { execFileSync } from "node:child_process";
import { resolve } from "node:path";

/** Builds the site that `skillrig playground` serves. It needs the steps `examples` and `sandbox` to have run. */
export function buildPlayground(): void {
  // Vite copies some of its own functions into the site as text, so it must not be loaded through tsx, which rewrites them.
  const flags = ["--mode", "package", "--outDir", resolve("dist/playground"), "--emptyOutDir", "--logLevel", "warn"];
  execFileSync(process.execPath, ["node_modules/vite/bin/vite.js", "build", "playground", ...flags], {
    stdio: "inherit",
  });
}
