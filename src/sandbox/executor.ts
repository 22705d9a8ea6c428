import type { Executor } from "../execution/executor.js";
import type { FileSystem } from "../files/file-system.js";
import type { ModuleSources } from "./interpreters.js";

/** The options for creating a sandbox. */
export interface SandboxOptions extends ModuleSources {
  /** The filesystem that contains the folders that a run may access. */
  fs: FileSystem;
}

/** Runs WASI modules and shell, JavaScript and Python scripts on the calling thread. It loads on the first run. */
export function createSandboxExecutor({ fs, ...sources }: SandboxOptions): Executor {
  const load = async (): Promise<Executor["run"]> => {
    const [{ execute }, { Modules }] = await Promise.all([import("./execute.js"), import("./wasm/modules.js")]);
    const host = { fs, modules: new Modules(sources) };
    return (request, signal) => execute(request, host, signal);
  };
  let run: Executor["run"] | undefined;
  return {
    async run(request, signal) {
      const loaded = run ?? (await load());
      run ??= loaded;
      return run(request, signal);
    },
  };
}
