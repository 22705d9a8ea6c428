import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { Miniflare } from "miniflare";
import { BIN, callOf, folderOf, guardSkill } from "./fixtures.js";
import { DISPATCH, GATEWAY_ENV, residentBytes } from "./http.js";
import { megabytes, note, percentile } from "./report.js";

const WASI = { command: "./guard.wasm" };
const SHELL = { command: "bash", args: ["./guard.sh"] };
const JAVASCRIPT = { command: "node", args: ["./guard.mjs"] };
const PYTHON = { command: "python3", args: ["./guard.py"] };

/**
 * Returns the milliseconds until workerd listens, the milliseconds from then to its first response, and its resident
 * bytes after that.
 */
async function start(folder: string): Promise<number[]> {
  const typeOf = (name: string) =>
    name.endsWith(".js") ? "ESModule" : name.endsWith(".wasm") ? "CompiledWasm" : "Data";
  const names = new Set(["index.js", ...readdirSync(folder)]);
  const began = performance.now();
  const worker = new Miniflare({
    cf: false,
    compatibilityDate: "2026-04-01",
    modulesRoot: folder,
    bindings: { SKILLRIG_TOKEN: GATEWAY_ENV.SKILLRIG_TOKEN },
    modules: [...names].map((name) => ({ type: typeOf(name), path: `${folder}/${name}` })),
    durableObjects: { SKILLRIG_STORE: { className: "SkillrigStore", useSQLite: true } },
    handleRuntimeStdio: (stdout: NodeJS.ReadableStream) => void stdout.resume(),
  });
  try {
    const { origin } = await worker.ready;
    const ready = performance.now();
    const headers = { authorization: `Bearer ${GATEWAY_ENV.SKILLRIG_TOKEN}` };
    const answer = await (
      await fetch(origin + DISPATCH, { method: "POST", headers, body: JSON.stringify(callOf(0)) })
    ).text();
    if (answer.includes('"error"')) throw new Error(answer);
    return [ready - began, performance.now() - ready, residentBytes(process.pid)];
  } finally {
    await worker.dispose();
  }
}

async function medianStart(folder: string): Promise<number[]> {
  const starts: number[][] = [];
  for (let pass = 0; pass < 5; pass++) starts.push(await start(folder));
  return [0, 1, 2].map((at) =>
    Math.round(
      percentile(
        starts.map((times) => times[at] ?? 0),
        0.5,
      ),
    ),
  );
}

/** Measures each bundle's size, its start time compared with an empty worker, and its first dispatch. */
export async function edge(): Promise<void> {
  const empty = folderOf({
    "index.js": "export class SkillrigStore {}\nexport default { fetch: () => new Response() };",
  });
  const [base = 0, , baseBytes = 0] = await medianStart(empty);
  const bundles: [string, object[]][] = [
    ["WASI", [WASI]],
    ["WASI, shell and JavaScript", [WASI, SHELL, JAVASCRIPT]],
    ["all, with Python", [WASI, SHELL, JAVASCRIPT, PYTHON]],
  ];
  for (const [name, hooks] of bundles) {
    const out = folderOf({});
    const flags = [
      "--dir",
      guardSkill(...hooks),
      "--out",
      out,
      ...(hooks.includes(PYTHON) ? ["--include", "python"] : []),
    ];
    const { gzip_bytes } = JSON.parse(
      execFileSync(process.execPath, [BIN, "bundle", "--json", ...flags], {
        encoding: "utf8",
      }),
    );
    const [ready = 0, first, bytes = 0] = await medianStart(`${out}/worker`);
    const size = hooks.includes(PYTHON)
      ? megabytes(gzip_bytes)
      : `${Math.round(gzip_bytes / 1000)} KB (under 1 MB: ${gzip_bytes < 1e6 ? "met" : "MISSED"})`;
    note(
      `Edge bundle: ${name}`,
      `${size} gzipped; starts ${ready - base} ms after an empty worker; first dispatch ${first} ms; ${megabytes(bytes - baseBytes)} more resident`,
    );
  }
}
