import { existsSync, mkdirSync, readdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { gzipSync } from "node:zlib";
import { dirname, join } from "pathe";
import { STORE_BINDING, STORE_CLASS } from "../../runtime-edge/binding.js";
import type { Manifest } from "../../runtime-edge/worker.js";
import { byCodeUnit } from "../../src/base/compare.js";
import { SkillrigError } from "../../src/base/errors.js";
import { LANGUAGES } from "../../src/sandbox/command-line/commands.js";
import { MARKER } from "./collection.js";
import { assertDeployableSize } from "./limits.js";
import type { Bundle } from "./plan.js";

/** The version of workerd's behaviour that the bundle is tested on. */
export const COMPATIBILITY_DATE = "2026-04-01";

const dist = () => join(dirname(createRequire(import.meta.url).resolve("skillrig/package.json")), "dist");

/** Returns the modules of a bundle's worker by name. The entry module comes first. */
export function workerFiles({ options, files, modules, languages }: Bundle): Map<string, Uint8Array | string> {
  const manifest: Manifest = { options, files: {} };
  const contents: Uint8Array[] = [];
  let end = 0;
  for (const [path, file] of Object.entries(files).sort(([a], [b]) => byCodeUnit(a, b))) {
    if ("link" in file) manifest.files[path] = file;
    else {
      contents.push(file.content);
      end += file.content.length;
      manifest.files[path] = { start: end - file.content.length, end, mode: file.mode };
    }
  }
  const entry = [
    '// Written by "skillrig bundle".',
    'import { bundledWorker } from "./gateway.js";',
    'import bytes from "./files.bin";',
    ...modules.map(({ key }, at) => `import module${at} from "./${key}.wasm";`),
    `export { ${STORE_CLASS} } from "./gateway.js";`,
    `const modules = { ${modules.map(({ key }, at) => `${JSON.stringify(key)}: module${at}`).join(", ")} };`,
    `export default bundledWorker(${JSON.stringify(manifest)}, bytes, modules);\n`,
  ];
  const prebuilt = (name: string) => readFileSync(join(dist(), "worker", name));
  return new Map<string, Uint8Array | string>([
    ["index.js", entry.join("\n")],
    ["files.bin", Buffer.concat(contents)],
    ...modules.map(({ key, bytes }) => [`${key}.wasm`, bytes] as const),
    ...readdirSync(join(dist(), "worker"))
      .filter((name) => name.startsWith("gateway"))
      .map((name) => [name, prebuilt(name)] as const),
    ...LANGUAGES.map(
      (name) => [`${name}.js`, prebuilt(languages.includes(name) ? `${name}.js` : "left-out.js")] as const,
    ),
  ]);
}

function wranglerConfig(name: string): string {
  const config = {
    name,
    main: "worker/index.js",
    compatibility_date: COMPATIBILITY_DATE,
    no_bundle: true,
    find_additional_modules: true,
    rules: [{ type: "ESModule", globs: ["**/*.js"] }],
    durable_objects: { bindings: [{ name: STORE_BINDING, class_name: STORE_CLASS }] },
    migrations: [{ tag: "v1", new_sqlite_classes: [STORE_CLASS] }],
    observability: { enabled: true },
  };
  return `${JSON.stringify(config, null, 2)}\n`;
}

/**
 * Writes a bundle to a folder that is empty or holds an earlier bundle, and returns the worker's size. `worker/` is
 * replaced, but an existing wrangler config is kept, because the operator may have added routes and an account to it.
 */
export function writeBundle(bundle: Bundle, out: string, name: string): { bytes: number; gzip_bytes: number } {
  if (existsSync(out) && !existsSync(join(out, MARKER)) && readdirSync(out).length > 0) {
    throw new SkillrigError(
      "BAD_INPUT",
      `${out} holds other files, so nothing was written.`,
      "Pass a new or empty folder to --out.",
    );
  }
  const files = workerFiles(bundle);
  const all = Buffer.concat([...files.values()].map((content) => Buffer.from(content)));
  assertDeployableSize(all.length, bundle.files);
  const [draft, worker, config] = [join(out, "worker.tmp"), join(out, "worker"), join(out, "wrangler.json")];
  rmSync(draft, { recursive: true, force: true });
  mkdirSync(draft, { recursive: true });
  writeFileSync(join(out, MARKER), "1\n");
  for (const [file, content] of files) writeFileSync(join(draft, file), content);
  rmSync(worker, { recursive: true, force: true });
  renameSync(draft, worker);
  if (!readdirSync(out).some((file) => /^wrangler\.(jsonc?|toml)$/.test(file)))
    writeFileSync(config, wranglerConfig(name));
  writeFileSync(
    join(out, "LICENSES.md"),
    ["worker", "sandbox"].map((part) => readFileSync(join(dist(), part, "LICENSES.txt"), "utf8")).join("\n"),
  );
  return { bytes: all.length, gzip_bytes: gzipSync(all).length };
}
