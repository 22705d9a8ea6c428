import { createHash } from "node:crypto";
import { existsSync, mkdirSync, symlinkSync } from "node:fs";
import type { MiniflareOptions } from "miniflare";
import { basename, join } from "pathe";
import { STORE_BINDING, STORE_CLASS } from "../../runtime-edge/binding.js";
import { messageOf, SkillrigError } from "../../src/base/errors.js";
import type { Listening } from "../gateway/server.js";
import { endWorkerdWithThisProcess } from "./orphans.js";
import type { Bundle } from "./plan.js";
import { COMPATIBILITY_DATE, workerFiles } from "./write.js";

/** miniflare 5 has options of a new form, and a function that converts those of miniflare 4. */
type MiniflareModule = typeof import("miniflare") & { convertV4MiniflareOptions?(options: object): MiniflareOptions };

async function importMiniflare(): Promise<MiniflareModule> {
  try {
    return await import("miniflare");
  } catch (error) {
    throw new SkillrigError(
      "BAD_INPUT",
      `workerd is not available: ${messageOf(error)}.`,
      'Run "npm install miniflare" on Node 22 or later, or "npm install miniflare@4.20260426" on Node 20.',
    );
  }
}

/**
 * miniflare 5 keeps Durable Objects in the subfolder `do` of the folder that it is given. This returns a folder in which
 * `do` is a link to `state`, so that both versions use the same data.
 */
function resourcesFor(state: string): string {
  const resources = `${state}-resources`;
  mkdirSync(resources, { recursive: true, mode: 0o700 });
  if (!existsSync(join(resources, "do"))) symlinkSync(`../${basename(state)}`, join(resources, "do"), "junction");
  return resources;
}

/** Runs a bundle in workerd on this machine. Each workspace has its own Durable Object data in the state folder. */
export async function runBundle(bundle: Bundle, { host, port }: { host: string; port: number }): Promise<Listening> {
  const { Miniflare, convertV4MiniflareOptions: convert } = await importMiniflare();
  const state = join(
    bundle.local.stateDir,
    "edge",
    createHash("sha256").update(bundle.local.workspace).digest("hex").slice(0, 16),
  );
  mkdirSync(state, { recursive: true, mode: 0o700 });
  const typeOf = (name: string) =>
    name.endsWith(".js") ? "ESModule" : name.endsWith(".wasm") ? "CompiledWasm" : "Data";
  const options: MiniflareOptions = {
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
    handleStructuredLogs({ level, message }: { level: string; message: string }) {
      (level === "log" ? process.stdout : process.stderr).write(`${message}\n`);
    },
  };
  const stopWatching = endWorkerdWithThisProcess();
  let worker: InstanceType<typeof Miniflare> | undefined;
  const close = async () => {
    stopWatching();
    await worker?.dispose();
  };
  try {
    worker = new Miniflare(convert ? convert({ ...options, resourcePersistencePath: resourcesFor(state) }) : options);
    return { url: (await worker.ready).origin, close };
  } catch (error) {
    await close().catch(() => {});
    const isDowngrade = !convert && existsSync(`${state}-resources`);
    const hint = `miniflare 4 cannot open data that miniflare 5 has used. Install miniflare 5, or move ${state} away.`;
    throw new SkillrigError("BAD_INPUT", `workerd did not start: ${messageOf(error)}`, isDowngrade ? hint : undefined);
  }
}
