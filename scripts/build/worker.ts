import { rmSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Plugin } from "esbuild";
import { portableAliases } from "../../runtime-node/sandbox/aliases.js";
import { licencesOf } from "./licences.js";

const OUT = "dist/worker";
const LANGUAGES = /^#sandbox\/(shell|javascript|python)$/;

const edge: Plugin = {
  name: "edge",
  setup(bundler) {
    // Each language stays a file of its own, so that `skillrig bundle` can leave it out with no bundler at hand.
    bundler.onResolve({ filter: LANGUAGES }, ({ path, kind }) =>
      kind === "entry-point" ? undefined : { path: `./${path.slice("#sandbox/".length)}.js`, external: true },
    );
    // No route checks or installs a skill, or takes a snapshot of memfs.
    bundler.onLoad({ filter: /skills.(check.check|trust.install)\.ts$|fs-snapshot.lib.index\.js$/ }, () => ({
      contents: "",
    }));
    // The MCP server is given its own validator, so the SDK's default, which compiles code, is never made.
    bundler.onLoad({ filter: /validation.ajv-provider\.js$/ }, () => ({
      contents: "export class AjvJsonSchemaValidator {}",
    }));
  },
};

/** Makes the code that every edge bundle is copied from. */
export async function buildWorker(): Promise<void> {
  rmSync(OUT, { recursive: true, force: true });
  const options = {
    ...{ outdir: OUT, bundle: true, format: "esm", platform: "browser", target: "es2023", conditions: ["workerd"] },
    ...{
      minify: true,
      legalComments: "none",
      metafile: true,
      alias: portableAliases(),
      plugins: [edge],
      logLevel: "warning",
    },
  } satisfies BuildOptions;
  const languages = ["shell", "javascript", "python", "left-out"].map((name) => ({
    in: `dist/sandbox/${name}.js`,
    out: name,
  }));
  const built = await Promise.all([
    build({
      ...options,
      entryPoints: { gateway: "runtime-edge/worker.ts" },
      splitting: true,
      chunkNames: "gateway-[hash]",
    }),
    build({ ...options, entryPoints: languages }),
  ]);
  const metafiles = built.map(({ metafile }) => metafile);
  writeFileSync(`${OUT}/LICENSES.txt`, `The worker holds copies of the packages below.\n\n${licencesOf(metafiles)}`);
}
