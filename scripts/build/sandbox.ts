import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { type BuildOptions, build, type Metafile } from "esbuild";
import { licencesOf } from "./licences.js";

const OUT = "dist/sandbox";
const COMMON = {
  bundle: true,
  format: "esm",
  target: "es2023",
  metafile: true,
  logLevel: "warning",
} satisfies BuildOptions;

const NOTICE = "The files in this folder hold copies of the packages below.\n\n";

function writeText(name: string, text: string): void {
  writeFileSync(`${OUT}/${name}.js`, `export default ${JSON.stringify(text)};\n`);
}

async function buildGuests(): Promise<Metafile> {
  const { metafile, outputFiles } = await build({
    ...COMMON,
    entryPoints: ["src/sandbox/javascript/guest/main.ts"],
    write: false,
    format: "iife",
    globalName: "guest",
    minifyWhitespace: true,
    minifySyntax: true,
    legalComments: "none",
  });
  writeText("javascript", outputFiles?.[0]?.text ?? "");
  writeText("python", readFileSync("src/sandbox/python/guest.py", "utf8"));
  return metafile;
}

/** A worker starts from one file, with its packages inside, because each module to resolve delays the first run. */
async function buildForNode(): Promise<Metafile> {
  const entryPoints = ["runtime-node/sandbox/worker.ts", "runtime-node/sandbox/installed.ts"];
  return (
    await build({ ...COMMON, entryPoints, outdir: OUT, platform: "node", external: ["#sandbox/*"], minify: true })
  ).metafile;
}

async function buildPlaceholders(): Promise<Metafile> {
  const entryPoints = {
    "none-installed": "src/sandbox/installed.ts",
    "left-out": "src/sandbox/left-out.ts",
    portable: "src/sandbox/portable.ts",
  };
  return (await build({ ...COMMON, entryPoints, outdir: OUT, external: ["buffer"] })).metafile;
}

/** Makes the modules that package.json maps `#sandbox/*` to. Source files need them too, so tests run this first. */
export async function buildSandbox(): Promise<void> {
  mkdirSync(OUT, { recursive: true });
  const bundles = await Promise.all([buildGuests(), buildForNode(), buildPlaceholders()]);
  writeFileSync(`${OUT}/LICENSES.txt`, NOTICE + licencesOf(bundles));
}
