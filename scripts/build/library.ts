import { chmodSync } from "node:fs";
import { type BuildOptions, build } from "esbuild";
import { SHELL_ENTRY, separateShell } from "./shell.js";

const ADAPTERS = ["ai", "openai-agents", "claude-agent-sdk"];

const FOR_NODE = {
  bundle: true,
  platform: "node",
  target: "node20",
  packages: "external",
  logLevel: "warning",
} satisfies BuildOptions;

/** The parts of the command that need the core. They stay out of dist/cli.cjs, which is parsed before every tool call. */
const LOADED_ON_DEMAND = ["program", "hook-alone", "hook-failure", "own-connection"];

/** Bundles the entry points and the command. Chunks are in the same folder, so `import.meta.url` is always in dist/. */
export async function buildLibrary(): Promise<void> {
  const entryPoints = {
    index: "src/index.ts",
    node: "runtime-node/index.ts",
    edge: "runtime-edge/index.ts",
    ...Object.fromEntries(ADAPTERS.map((name) => [name, `runtime-node/adapters/${name}.ts`])),
    "sandbox/shell": SHELL_ENTRY,
    daemon: "runtime-node/daemon/main.ts",
    ...Object.fromEntries(LOADED_ON_DEMAND.map((name) => [name, `runtime-node/cli/${name}.ts`])),
  };
  await build({
    ...FOR_NODE,
    entryPoints,
    outdir: "dist",
    format: "esm",
    splitting: true,
    external: ["#sandbox/*"],
    plugins: [separateShell("#sandbox/shell")],
  });
  const external = LOADED_ON_DEMAND.map((name) => `./${name}.js`);
  await build({
    ...FOR_NODE,
    entryPoints: ["runtime-node/cli/bin.ts"],
    outfile: "dist/cli.cjs",
    format: "cjs",
    external,
  });
  chmodSync("dist/cli.cjs", 0o755);
}
