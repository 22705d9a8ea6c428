import type { Executor } from "../execution/executor.js";
import type { FileSystem } from "../files/file-system.js";
import type { ModuleSources } from "./interpreters.js";

/** What a sandbox is made from. */
export interface SandboxOptions extends ModuleSources {
  /** Where the folders that a run may reach are. */
  fs: FileSystem;
}

/** Runs WASI modules and shell, JavaScript and Python scripts on the calling thread. Nothing loads until one does. */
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
