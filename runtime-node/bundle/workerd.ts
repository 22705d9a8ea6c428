import { createHash } from "node:crypto";
import { mkdirSync } from "node:fs";
import { join } from "pathe";
import { STORE_BINDING, STORE_CLASS } from "../../runtime-edge/binding.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import type { Listening } from "../gateway/server.js";
import type { Bundle } from "./plan.js";
import { COMPATIBILITY_DATE, workerFiles } from "./write.js";

async function importMiniflare(): Promise<typeof import("miniflare")> {
  try {
    return await import("miniflare");
  } catch (error) {
    throw new SkillrigError(
      "BAD_INPUT",
      `workerd is not available: ${messageOf(error)}.`,
      "Run: npm install miniflare@4.20260426",
    );
  }
}

/** Runs a bundle in workerd on this machine. Each workspace has its own Durable Object data in the state folder. */
export async function runBundle(bundle: Bundle, { host, port }: { host: string; port: number }): Promise<Listening> {
  const { Miniflare } = await importMiniflare();
  const state = join(
    bundle.local.stateDir,
    "edge",
    createHash("sha256").update(bundle.local.workspace).digest("hex").slice(0, 16),
  );
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const typeOf = (name: string) =>
    name.endsWith(".js") ? "ESModule" : name.endsWith(".wasm") ? "CompiledWasm" : "Data";
  const worker = new Miniflare({
    host,
    port,
    cf: false,
    name: "skillrig",
    compatibilityDate: COMPATIBILITY_DATE,
    modulesRoot: "/",
    modules: [...workerFiles(bundle)].map(([name, contents]) => ({
      type: typeOf(name),
      path: `/${name}`,
      contents: typeof contents === "string" ? contents : new Uint8Array(contents),
    })),
    bindings: Object.fromEntries(
      bundle.variables.flatMap((name) => (process.env[name] ? [[name, process.env[name]]] : [])),
    ),
    durableObjects: { [STORE_BINDING]: { className: STORE_CLASS, useSQLite: true } },
    durableObjectsPersist: state,
    handleRuntimeStdio(stdout: NodeJS.ReadableStream, stderr: NodeJS.ReadableStream) {
      stdout.pipe(process.stdout);
      stderr.pipe(process.stderr);
    },
  });
  try {
    return { url: (await worker.ready).origin, close: () => worker.dispose() };
  } catch (error) {
    await worker.dispose().catch(() => {});
    throw new SkillrigError("BAD_INPUT", `workerd did not start: ${messageOf(error)}`);
  }
}
