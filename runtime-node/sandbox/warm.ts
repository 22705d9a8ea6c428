import { dirname } from "pathe";
import type { ExecRequest, ExecResult, Executor } from "../../src/execution/executor.js";
import type { SandboxUse } from "../../src/runtime/sandbox-use.js";
import { createNodeSandbox } from "../sandbox.js";
import { rehearse } from "./rehearsal.js";

/** A run that makes a worker compile a module. It has no input, and no way to affect anything. */
function compilation(path: string): ExecRequest {
  const access = { read: [dirname(path)], write: [], urls: [] };
  return {
    program: { command: path, args: [] },
    stdin: "",
    env: {},
    cwd: "/",
    timeoutMs: 500,
    maxOutputBytes: 1,
    access,
  };
}

/** A pool of sandbox workers for a process that lasts. It prepares what hooks need before their first call. */
export class WarmSandbox {
  /** The interpreters and the paths of the modules that are ready. */
  readonly ready: string[] = [];
  readonly #pool = createNodeSandbox();
  readonly #closing = new AbortController();
  /** The interpreters and modules that are ready, or that wait for their turn. */
  readonly #planned = new Set<string>();
  readonly #hooks = new Set<Promise<ExecResult>>();
  #exercise: Promise<ExecResult> | undefined;
  #warming: Promise<unknown> = Promise.resolve();

  /** The executor for a runtime. Closing the runtime leaves the pool open. */
  readonly executor: Executor = {
    run: (request, signal) => {
      const start = () => this.#pool.run(request, signal);
      // Without the wait, the pool would start a second worker, which would have to load everything again.
      const running: Promise<ExecResult> = (this.#exercise?.then(start) ?? start()).finally(() =>
        this.#hooks.delete(running),
      );
      this.#hooks.add(running);
      return running;
    },
  };

  /** Loads and exercises what some hooks need, at moments when no hook runs. */
  warmUp({ interpreters, modules }: SandboxUse): Promise<void> {
    const isNew = (name: string) => !this.#planned.has(name) && this.#planned.add(name);
    const [languages, paths] = [interpreters.filter(isNew), modules.filter(isNew)];
    const { signal } = this.#closing;
    const warming = this.#warming.then(async () => {
      for (const path of paths) {
        const { executor, failure } = await this.#runWhenFree(compilation(path));
        if (executor === "wasm" && failure?.kind !== "start") this.ready.push(path);
      }
      if (languages.length === 0 || signal.aborted) return;
      this.ready.push(...(await rehearse(languages, { run: (request) => this.#runWhenFree(request) }, signal)));
    });
    this.#warming = warming.catch(() => {});
    return warming;
  }

  /** Ends the workers. */
  async close(): Promise<void> {
    this.#closing.abort();
    await Promise.all([this.#pool.close?.(), this.#warming]);
  }

  async #runWhenFree(request: ExecRequest): Promise<ExecResult> {
    // The pause lets the next hook of the same call go first.
    do {
      await Promise.all(this.#hooks);
      await new Promise(setImmediate);
    } while (this.#hooks.size > 0);
    this.#exercise = this.#pool.run(request).finally(() => {
      this.#exercise = undefined;
    });
    return this.#exercise;
  }
}
