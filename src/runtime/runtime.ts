import type { Diagnostic } from "../base/diagnostic.js";
import type { Settings } from "../config/settings.js";
import { Dispatcher } from "../dispatch/dispatcher.js";
import { LapseReporter } from "../dispatch/lapse-reporter.js";
import type { Dispatch } from "../dispatch/types.js";
import { locate } from "../files/locations.js";
import { History } from "../history/history.js";
import { Marks } from "../history/marks.js";
import { createMemoryStore } from "../history/memory-store.js";
import { Sessions } from "../history/sessions.js";
import { StoreCalls } from "../history/store-calls.js";
import { type ContextRequest, fitContexts, hasSharedEvent } from "../history/waiting-context.js";
import { createSandboxExecutor } from "../sandbox/executor.js";
import { SWITCHES } from "../skills/load.js";
import type { Health } from "./health.js";
import { healthOf } from "./health.js";
import { createHookApi, type HookApi } from "./hook-api.js";
import { hostLapse } from "./lapses/load-lapses.js";
import type { ReloadOptions } from "./last-good.js";
import { Loader } from "./loader.js";
import type { RuntimeOptions } from "./options.js";
import type { SandboxUse } from "./sandbox-use.js";
import { createSkillApi, type SkillApi } from "./skill-api.js";
import { withNotices } from "./snapshot.js";

/** Skills and hooks, loaded and ready. */
export interface Runtime extends SkillApi, HookApi {
  dispatch: Dispatch;
  /** The problems that the last load found, and the store's latest failure. */
  readonly diagnostics: readonly Diagnostic[];
  /** The merged settings of the last load. */
  readonly settings: Settings;
  /** Patterns for the host's variables that a subprocess may get: `hooks.pass_env`, or `*` for an adopted hook. */
  readonly passedVariables: readonly string[];
  /** Chooses the contexts for an answer of limited size, and keeps the others in the session for a later answer. */
  fitContexts(request: ContextRequest): Promise<string[]>;
  /** The interpreters and modules that the hooks need in the sandbox, for a host that loads them ahead of time. */
  sandboxUse(): Promise<SandboxUse>;
  /** Whether every guard is loaded and working. */
  health(): Health;
  /**
   * Reads everything again. A file that is now broken or empty keeps its last good version. Running dispatches finish
   * with the hooks that they began with. If this throws, nothing changes.
   */
  reload(options?: ReloadOptions): Promise<void>;
  /** Adds a check that the settings of each reload must pass before they are used. It throws to refuse them. */
  checkReloads(check: (settings: Settings) => void): void;
  /** Waits for running and queued hooks, up to `hooks.drain_timeout`, then ends them and frees everything. */
  close(): Promise<void>;
}

/** Loads skills and hooks from a filesystem. This is the one place where the parts are wired together. */
export async function createRuntime(given: RuntimeOptions): Promise<Runtime> {
  const executors = given.executors ?? { sandbox: createSandboxExecutor({ fs: given.fs }) };
  const options = { ...given, executors };
  const locations = locate(options);
  const store = options.store ?? createMemoryStore();

  let storeFailure: Diagnostic | undefined;
  const report = (failure: string) => {
    const hint = "Guards that depend on a session's state may miss calls. Writes are kept in memory and tried again.";
    const message = `The store failed: ${failure}.`;
    storeFailure = { severity: "warning", code: "store-failed", message, path: locations.stateDir, hint };
    options.onStoreFailure?.(storeFailure);
  };
  const calls: StoreCalls = new StoreCalls(store, () => loader.snapshot.settings.history, report);
  const readSwitches = async () => (await calls.call("", () => store.values(SWITCHES))).value;

  const loader = new Loader(options, locations, (await readSwitches()) ?? {});
  const snapshot = () => loader.snapshot;
  const reload = async (how?: ReloadOptions) => loader.reload(how, await readSwitches());
  const policy = () => {
    const lapses = options.hostLapses?.() ?? [];
    return (lapses.length > 0 ? withNotices(snapshot(), lapses.map(hostLapse)) : snapshot()).policy;
  };

  const history = new History(calls);
  const marks = new Marks(calls);
  const sessions = new Sessions(marks, () => history.prune());
  const lapses = new LapseReporter(sessions, history);
  const retryWrites = () => calls.retryIfDue();
  const dispatcher = new Dispatcher({ ...options, policy, sessions, history, lapses, retryWrites });
  const { dispatch } = dispatcher;

  let closing: Promise<void> | undefined;
  const close = async () => {
    loader.close();
    await dispatcher.close();
    await Promise.all([executors.subprocess?.close?.(), executors.sandbox?.close?.(), calls.close()]);
  };

  return {
    ...createSkillApi({ snapshot, reload, sessions, lapses, store, dispatch, options }),
    ...createHookApi({ snapshot, reload, history }),
    dispatch,
    get diagnostics() {
      return storeFailure ? [...snapshot().diagnostics, storeFailure] : snapshot().diagnostics;
    },
    get passedVariables() {
      return snapshot().passedVariables;
    },
    get settings() {
      return snapshot().settings;
    },
    // Context is left over only if an event has several hooks. Without such an event, the store is not read.
    fitContexts: async (request) =>
      hasSharedEvent(snapshot().hooks.all) ? fitContexts(marks, request) : [...request.contexts],
    sandboxUse: async () => (await import("./sandbox-use.js")).sandboxUseOf(snapshot()),
    health: () => healthOf(policy().loadLapses, lapses.recent, calls.failure),
    reload,
    checkReloads: (check) => void loader.checks.push(check),
    close: () => (closing ??= close()),
  };
}
