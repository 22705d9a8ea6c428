import { AsyncLocalStorage } from "node:async_hooks";
import { homedir } from "node:os";
import { resolve } from "pathe";
import { DEPTH_VARIABLE } from "../src/hooks/handlers/process.js";
import type { DepthScope } from "../src/hooks/pipeline.js";
import type { RuntimeOptions } from "../src/options.js";
import { createRuntime, type Runtime } from "../src/runtime.js";
import { createDiskFileSystem } from "./disk.js";
import { createNodeSandbox } from "./sandbox.js";
import { createSubprocessExecutor } from "./subprocess.js";

/** As for `createRuntime`, with the machine's own disk, folders and executors as the defaults. */
export type NodeRuntimeOptions = Partial<RuntimeOptions>;

/** Starts at the depth of the hook that started this process, if one did. */
function depthScope(): DepthScope {
  const inherited = Math.max(0, Number.parseInt(process.env[DEPTH_VARIABLE] ?? "", 10) || 0);
  const storage = new AsyncLocalStorage<number>();
  return { getStore: () => storage.getStore() ?? inherited, run: (depth, call) => storage.run(depth, call) };
}

/** Fills in the machine's folders. Relative paths are taken from the current folder, as a shell's user expects. */
export function nodeLocations(options: NodeRuntimeOptions) {
  const absolute = (path: string | undefined) => (path ? resolve(path) : undefined);
  // A host that names a home means all of it, whatever this process's variables say.
  const env = options.home ? {} : process.env;
  return {
    workspace: resolve(options.workspace ?? "."),
    home: resolve(options.home ?? homedir()),
    aghHome: absolute(options.aghHome ?? env.AGH_HOME),
    stateDir: absolute(options.stateDir ?? env.SKILLRIG_HOME),
    dirs: options.dirs?.map((dir) => resolve(dir)),
    config: absolute(options.config),
  };
}

/** Loads skills and hooks from the disk, to run as subprocesses or in the sandbox. */
export function createNodeRuntime(options: NodeRuntimeOptions = {}): Promise<Runtime> {
  const fs = options.fs ?? createDiskFileSystem();
  return createRuntime({
    ...options,
    ...nodeLocations(options),
    fs,
    env: options.env ?? process.env,
    executors: options.executors ?? { subprocess: createSubprocessExecutor(), sandbox: createNodeSandbox(fs) },
    depthScope: options.depthScope ?? depthScope(),
  });
}
