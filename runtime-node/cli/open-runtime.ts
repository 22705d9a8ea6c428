import { join } from "pathe";
import { locate } from "../../src/files/locations.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { createNodeRuntime, type NodeRuntimeOptions, nodeLocations } from "../runtime.js";
import { createSqliteStore } from "../sqlite.js";
import type { LoadFlags } from "./load-flags.js";
import { printDiagnostics } from "./output.js";

function reportEachOnce(): NodeRuntimeOptions["onStoreFailure"] {
  let last: string | undefined;
  return (diagnostic) => {
    if (diagnostic.message !== last) printDiagnostics([diagnostic]);
    last = diagnostic.message;
  };
}

/** Converts a command's flags to runtime options. */
export function optionsOf({ dir, workspace, config, executor }: LoadFlags): NodeRuntimeOptions {
  const store = createSqliteStore(join(locate(nodeLocations({})).stateDir, "state.db"));
  return { dirs: dir, workspace, config, executor, store, onStoreFailure: reportEachOnce() };
}

/** Loads what the flags name, calls `use`, and closes the runtime. */
export async function withRuntime<T>(
  flags: LoadFlags,
  use: (rig: Runtime) => T | Promise<T>,
  more: NodeRuntimeOptions = {},
): Promise<T> {
  const rig = await createNodeRuntime({ ...optionsOf(flags), ...more });
  try {
    return await use(rig);
  } finally {
    await rig.close();
  }
}
