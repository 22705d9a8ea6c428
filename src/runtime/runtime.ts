import type { Diagnostic } from "../base/diagnostic.js";
import { messageOf } from "../base/errors.js";
import type { Settings } from "../config/settings.js";
import { Dispatcher } from "../dispatch/dispatcher.js";
import type { Dispatch } from "../dispatch/types.js";
import { locate } from "../files/locations.js";
import { History } from "../history/history.js";
import { Marks } from "../history/marks.js";
import { createMemoryStore } from "../history/memory-store.js";
import { Sessions } from "../history/sessions.js";
import { createSandboxExecutor } from "../sandbox/executor.js";
import { SWITCHES } from "../skills/load.js";
import { createHookApi, type HookApi } from "./hook-api.js";
import type { RuntimeOptions } from "./options.js";
import { createSkillApi, type SkillApi } from "./skill-api.js";
import { loadSnapshot, type Snapshot } from "./snapshot.js";

/** Skills and hooks, loaded and ready. */
export interface Runtime extends SkillApi, HookApi {
  dispatch: Dispatch;
  /** What was wrong with the files, as of the last load, and the store's latest failure. */
  readonly diagnostics: readonly Diagnostic[];
  /** The merged settings, as of the last load. */
  readonly settings: Settings;
  /** Reads everything again. Running dispatches finish on what they began with; if this throws, nothing changes. */
  reload(): Promise<void>;
  /** Waits for running and queued hooks, up to `hooks.drain_timeout`, then ends them and frees everything. */
  close(): Promise<void>;
}

/** Loads skills and hooks from a filesystem. This is the one place where the parts are wired. */
export async function createRuntime(given: RuntimeOptions): Promise<Runtime> {
  const executors = given.executors ?? { sandbox: createSandboxExecutor({ fs: given.fs }) };
  const options = { ...given, executors };
  const locations = locate(options);
  const store = options.store ?? createMemoryStore();

  let storeFailure: Diagnostic | undefined;
  const report = (error: unknown) => {
    const hint = "Decisions are not affected, but runs may be missing from the history.";
    storeFailure = {
      severity: "warning",
      code: "store-failed",
      message: `The store failed: ${messageOf(error)}.`,
      path: locations.stateDir,
      hint,
    };
    options.onStoreFailure?.(storeFailure);
  };
  let switches: Record<string, string> = {};
  const load = async (previous?: Snapshot) => {
    try {
      switches = await store.values(SWITCHES);
    } catch (error) {
      report(error);
    }
    return loadSnapshot(options, locations, { switches, previous: previous?.skills });
  };

  let current = await load();
  const snapshot = () => current;
  const reload = async () => {
    current = await load(current);
  };
  const access = { store, report, settings: () => current.settings.history };
  const history = new History(access);
  const sessions = new Sessions(new Marks(access), () => history.tidy());
  const dispatcher = new Dispatcher({ ...options, policy: () => current.policy, sessions, history });
  const { dispatch } = dispatcher;

  let closing: Promise<void> | undefined;
  const close = async () => {
    await dispatcher.close();
    await Promise.all([executors.subprocess?.close?.(), executors.sandbox?.close?.(), store.close?.()]);
  };

  return {
    ...createSkillApi({ snapshot, reload, sessions, store, dispatch, options }),
    ...createHookApi({ snapshot, reload, history }),
    dispatch,
    get diagnostics() {
      return storeFailure ? [...current.diagnostics, storeFailure] : current.diagnostics;
    },
    get settings() {
      return current.settings;
    },
    reload,
    close: () => (closing ??= close()),
  };
}
