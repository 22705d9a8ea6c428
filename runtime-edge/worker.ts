// The code of every bundle. The build compiles it to dist/worker, and `skillrig bundle` writes the entry that calls it.

import type { FileTree } from "../src/files/tree.js";
import { STORE_BINDING } from "./binding.js";
import { createDurableStore, type DurableNamespace } from "./durable-store.js";
import { createEdgeHandler, type EdgeHandler } from "./handler.js";

export { SkillrigStore } from "./durable-object.js";

/** Describes a bundle. The contents of its files are concatenated in one separate block of bytes. */
export interface Manifest {
  options: { workspace: string; home: string; dirs?: string[]; config: string };
  files: Record<string, { start: number; end: number; mode: number } | { link: string }>;
}

/** Creates the worker of a bundle. */
export function bundledWorker(
  { options, files }: Manifest,
  bytes: ArrayBuffer,
  modules: Record<string, WebAssembly.Module>,
): EdgeHandler {
  const tree: FileTree = {};
  for (const [path, entry] of Object.entries(files)) {
    tree[path] =
      "link" in entry
        ? entry
        : { content: new Uint8Array(bytes, entry.start, entry.end - entry.start), mode: entry.mode };
  }
  return createEdgeHandler({
    ...options,
    files: tree,
    modules,
    store: (env) => createDurableStore(env[STORE_BINDING] as DurableNamespace),
  });
}
