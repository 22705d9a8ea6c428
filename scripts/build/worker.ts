import { rmSync, writeFileSync } from "node:fs";
import { build, type Plugin } from "esbuild";
import { portableAliases } from "../../runtime-node/sandbox/aliases.js";
import { LANGUAGES } from "../../src/sandbox/command-line/commands.js";
import { licencesOf } from "./licences.js";
import { SHELL_ENTRY, separateShell } from "./shell.js";

const OUT = "dist/worker";

const edge: Plugin = {
  name: "edge",
  setup(bundler) {
    // Each language stays a separate file, so that `skillrig bundle` can leave it out without running a bundler.
    bundler.onResolve({ filter: new RegExp(`^#sandbox/(${LANGUAGES.join("|")})$`) }, ({ path }) => ({
      path: `./${path.slice("#sandbox/".length)}.js`,
      external: true,
    }));
    // No route checks or installs a skill, or takes a snapshot of memfs.
    bundler.onLoad({ filter: /skills.(check.check|trust.install)\.ts$|fs-snapshot.lib.index\.js$/ }, () => ({
      contents: "",
    }));
    // The MCP server is given its own validator, so the SDK's default is never created.
    bundler.onLoad({ filter: /@modelcontextprotocol.server.dist.shimsWorkerd\.mjs$/ }, () => ({
      contents: "export class DefaultJsonSchemaValidator {}",
    }));
  },
};

/** Builds the code that every edge bundle copies. Code that the shell and the gateway share is included only once. */
export async function buildWorker(): Promise<void> {
  rmSync(OUT, { recursive: true, force: true });
  const parts = [...LANGUAGES, "left-out"].map((name) => ({
    in: name === "shell" ? SHELL_ENTRY : `dist/sandbox/${name}.js`,
    out: name,
  }));
  const { metafile } = await build({
    entryPoints: [{ in: "runtime-edge/worker.ts", out: "gateway" }, ...parts],
    outdir: OUT,
    bundle: true,
    splitting: true,
    chunkNames: "gateway-[hash]",
    format: "esm",
    target: "es2023",
    platform: "browser",
    conditions: ["workerd"],
    alias: portableAliases(),
    plugins: [separateShell("./shell.js"), edge],
    minify: true,
    legalComments: "none",
    metafile: true,
    logLevel: "warning",
  });
  writeFileSync(`${OUT}/LICENSES.txt`, `The worker holds copies of the packages below.\n\n${licencesOf([metafile])}`);
}
