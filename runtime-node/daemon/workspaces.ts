import { messageOf } from "../../src/base/errors.js";
import type { Lapse } from "../../src/events/lapse.js";
import type { Store } from "../../src/history/store.js";
import type { Runtime } from "../../src/runtime/runtime.js";
import { hookOptions, loadDespite } from "../cli/gateway/hook-answer.js";
import type { HookContext } from "../cli/hook-flags.js";
import { nodeOptions } from "../runtime.js";
import { WarmSandbox } from "../sandbox/warm.js";
import { createSubprocessExecutor } from "../subprocess.js";
import { createWatchedRuntime, type WatchedRuntime } from "../watcher.js";
import { EnvironmentUse } from "./environment.js";
import { log } from "./log.js";
import type { DaemonStatus } from "./protocol.js";

const MAX_LOADED = 16;
/** A workspace that has had no event for this long is dropped. */
const COLD_MS = 30 * 60_000;

/** A call's flags, folder and variables. `unsaved` names the variables whose values were lost in a restart. */
interface Caller {
  context: HookContext;
  unsaved?: readonly string[];
}

interface Loaded {
  /** The options that it was loaded with, other than the environment. */
  key: string;
  path: string;
  agent: string;
  rig: WatchedRuntime;
  environment: EnvironmentUse;
  usedAt: number;
  calls: number;
}

function lostVariables(names: readonly string[]): Lapse[] {
  const listed = names.slice(0, 5).join(", ") + (names.length > 5 ? ` and ${names.length - 5} more` : "");
  const message = `The daemon restarted, so hooks run without these variables of the session: ${listed}.`;
  return names.length > 0 ? [{ kind: "input", guard: "daemon", message, hint: "Send a prompt to restore them." }] : [];
}

/** The loaded runtimes. Calls share one if they have the same workspace, flags and visible variables. */
export class Workspaces {
  /** The workers that all workspaces share. They end with the last workspace. */
  sandbox = new WarmSandbox();
  /** The most recently used comes last. */
  #loaded: Loaded[] = [];
  /** For each key, the search that is in progress. Calls wait for it, so that they do not each load a runtime. */
  readonly #searches = new Map<string, Promise<unknown>>();
  readonly #closing = new Set<Promise<void>>();
  #calls = 0;

  /** The runtimes share the store, and must not close it. */
  constructor(private readonly store: Omit<Store, "close">) {}

  get status(): DaemonStatus["workspaces"] {
    return this.#loaded.map(({ path, agent, rig, usedAt }) => ({
      path,
      agent,
      hooks: rig.listHooks().length,
      last_used_at: new Date(usedAt).toISOString(),
      health: rig.health(),
    }));
  }

  /** Calls `use` with a runtime that has seen every change to its files. */
  with<T>(caller: Caller, use: (rig: Runtime) => Promise<T>): Promise<T> {
    this.#calls++;
    return this.#call(caller, use).finally(() => this.#calls--);
  }

  async #call<T>(caller: Caller, use: (rig: Runtime) => Promise<T>): Promise<T> {
    const options = hookOptions(caller.context);
    const key = JSON.stringify([options, caller.context.flags.agent, caller.unsaved ?? []]);
    const search = (this.#searches.get(key) ?? Promise.resolve()).then(() => this.#acquire(key, caller));
    const settled: Promise<unknown> = search
      .catch(() => {})
      .then(() => this.#searches.get(key) === settled && this.#searches.delete(key));
    this.#searches.set(key, settled);
    let loaded: Loaded;
    try {
      loaded = await search;
    } catch (error) {
      // There is no good version to keep, so the next call tries again from the start.
      const rig = await loadDespite(error, { ...options, ...this.#parts(caller.context.env) });
      return use(rig).finally(() => this.#close(rig));
    }
    try {
      return await use(loaded.rig);
    } finally {
      loaded.calls--;
      if (this.#loaded.length > MAX_LOADED) this.dropCold();
    }
  }

  /** Loads the interpreters that a runtime's hooks need, in the background. */
  warm(rig: Runtime): void {
    rig
      .sandboxUse()
      .then((use) => this.sandbox.warmUp(use))
      .catch((error) => log(`The sandbox was not warmed: ${messageOf(error)}`));
  }

  /** Drops the workspaces that have not been used for long, and the least recently used if there are too many. */
  dropCold(): void {
    const excess = this.#loaded.length - MAX_LOADED;
    const cold = this.#loaded.filter(
      ({ calls, usedAt }, at) => calls === 0 && (at < excess || Date.now() - usedAt > COLD_MS),
    );
    this.#loaded = this.#loaded.filter((each) => !cold.includes(each));
    for (const { rig } of cold) this.#close(rig);
  }

  /** Waits for async hooks, and frees everything. */
  async close(): Promise<void> {
    for (const { rig } of this.#loaded.splice(0)) this.#close(rig);
    await Promise.all(this.#closing);
  }

  #close(rig: Runtime): void {
    const closing: Promise<void> = rig
      .close()
      .catch((error) => log(`A workspace did not close: ${messageOf(error)}`))
      .then(async () => {
        this.#closing.delete(closing);
        if (this.#loaded.length + this.#closing.size + this.#calls > 0) return;
        const { sandbox } = this;
        this.sandbox = new WarmSandbox();
        await sandbox.close();
      });
    this.#closing.add(closing);
  }

  #parts(env: HookContext["env"]) {
    const executors = { subprocess: createSubprocessExecutor(env), sandbox: this.sandbox.executor };
    return { env, executors, store: this.store };
  }

  async #acquire(key: string, caller: Caller): Promise<Loaded> {
    const loaded = (await this.#find(key, caller.context.env)) ?? (await this.#load(key, caller));
    loaded.calls++;
    loaded.usedAt = Date.now();
    this.#loaded = [...this.#loaded.filter((each) => each !== loaded), loaded];
    return loaded;
  }

  async #find(key: string, env: HookContext["env"]): Promise<Loaded | undefined> {
    const fits = ({ environment, rig }: Loaded) => environment.fits(env, rig.passedVariables);
    const loaded = this.#loaded.findLast((each) => each.key === key && fits(each));
    await loaded?.rig.catchUp();
    // A reload may have made more variables visible.
    return loaded && this.#loaded.includes(loaded) && fits(loaded) ? loaded : undefined;
  }

  async #load(key: string, { context, unsaved = [] }: Caller): Promise<Loaded> {
    const environment = new EnvironmentUse(context.env);
    const hostLapses = () => lostVariables(environment.visible(unsaved, rig.passedVariables));
    const options = nodeOptions({ ...hookOptions(context), ...this.#parts(environment.recording), hostLapses });
    const path = options.workspace;
    const rig: WatchedRuntime = await createWatchedRuntime(options, (error) => {
      if (error) log(`${path} was not reloaded: ${messageOf(error)}`);
      else this.warm(rig);
    });
    return { key, path, agent: context.flags.agent, rig, environment, usedAt: 0, calls: 0 };
  }
}
