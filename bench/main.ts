// `npm run bench` runs every part; `npm run bench -- wasi gateway` runs the named ones. Each part is compiled first and
// runs in its own plain Node process, because a spawn costs more from a larger parent, which would favour the sandbox.
import { spawnSync } from "node:child_process";
import { cpus } from "node:os";
import { build } from "esbuild";
import { PARTS } from "./parts.js";
import { HEADING } from "./report.js";

const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(PARTS);
const unknown = names.find((name) => !(name in PARTS));
if (unknown) throw new Error(`There is no part "${unknown}". The parts are: ${Object.keys(PARTS).join(", ")}.`);

await build({
  entryPoints: ["bench/parts.ts", "bench/echo.ts"],
  outdir: "bench/out",
  bundle: true,
  splitting: true,
  // With no tsconfig, "skillrig" is the built package and not the source.
  format: "esm",
  platform: "node",
  packages: "external",
  tsconfigRaw: {},
});
console.log(`Node ${process.version}, ${cpus().length} x ${cpus()[0]?.model}\n\n${HEADING}`);
for (const name of names) {
  const script = `import("./bench/out/parts.js").then(({ PARTS }) => PARTS.${name}())`;
  if (spawnSync(process.execPath, ["--expose-gc", "--no-warnings", "-e", script], { stdio: "inherit" }).status !== 0)
    process.exitCode = 1;
}
