import { locate } from "./config/locations.js";
import type { Settings } from "./config/settings.js";
import type { Diagnostic } from "./diagnostic.js";
import { createMemoryStore } from "./history/memory-store.js";
import { Sessions } from "./history/sessions.js";
import { createHookApi, type HookApi } from "./hooks/api.js";
import type { Dispatch } from "./hooks/dispatch.js";
import { Pipeline } from "./hooks/pipeline.js";
import type { RuntimeOptions } from "./options.js";
import { createSandboxExecutor } from "./sandbox/executor.js";
import { createSkillApi, type SkillApi } from "./skills/api.js";
import { SWITCHES } from "./skills/load.js";
import { loadSnapshot } from "./snapshot.js";

/** Skills and hooks, loaded and ready. */
export interface Runtime extends SkillApi, HookApi {
  dispatch: Dispatch;
  /** What was wrong with the files, as of the last load. */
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
  const sessions = new Sessions(store);

  let current = loadSnapshot(options, locations, { switches: await store.values(SWITCHES), previous: undefined });
  const snapshot = () => current;
  const reload = async () => {
    const switches = await store.values(SWITCHES);
    current = loadSnapshot(options, locations, { switches, previous: current.skills });
  };
  const pipeline = new Pipeline({ snapshot, sessions, depthScope: options.depthScope });
  const { dispatch } = pipeline;

  let closing: Promise<void> | undefined;
  const close = async () => {
    await pipeline.close();
    await Promise.all([executors.subprocess?.close?.(), executors.sandbox?.close?.(), store.close?.()]);
  };

  return {
    ...createSkillApi({ snapshot, reload, sessions, store, dispatch, options }),
    ...createHookApi({ snapshot }),
    dispatch,
    get diagnostics() {
      return current.diagnostics;
    },
    get settings() {
      return current.settings;
    },
    reload,
    close: () => (closing ??= close()),
  };
}
