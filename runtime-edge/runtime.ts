import { dirname, resolve } from "pathe";
import { messageOf, SkillrigError } from "../src/base/errors.js";
import type { Lapse } from "../src/events/lapse.js";
import { createMemoryFileSystem } from "../src/files/memory.js";
import { decodeText } from "../src/files/text.js";
import type { FileTree } from "../src/files/tree.js";
import type { Gateway } from "../src/gateway/app.js";
import { retentionOf } from "../src/history/settings.js";
import type { Store } from "../src/history/store.js";
import { StoreCalls } from "../src/history/store-calls.js";
import type { HookEdit } from "../src/runtime/hook-api.js";
import type { RuntimeOptions } from "../src/runtime/options.js";
import { createRuntime, type Runtime } from "../src/runtime/runtime.js";
import { createSandboxExecutor } from "../src/sandbox/executor.js";
import type { ModuleSources } from "../src/sandbox/interpreters.js";
import { SWITCHES } from "../src/skills/load.js";
import { differenceFor, MANAGED, withManaged } from "./managed-hooks.js";
import { StoredValues } from "./stored-values.js";

/** The options of an edge runtime. `config` is a path in `files`; the file is created if it is missing. */
export type EdgeRuntimeOptions = Omit<RuntimeOptions, "fs" | "executors" | "executor" | "store"> &
  ModuleSources & { files: FileTree };

/** How long a request waits for a read of the store that it can do without. */
const SHORT_WAIT_MS = 250;
/** An edit takes less than this. One that seems to last longer was cancelled with its request, and will never end. */
const LONGEST_EDIT_MS = 10_000;

/** A runtime that applies the catalog changes that are in the store. */
export interface EdgeRuntime {
  rig: Runtime;
  /**
   * Loads the changes that other instances made, at most once per `skills.poll_interval`. While this instance's copy of
   * them is stale, it tries on every call.
   */
  refreshIfDue(host?: Parameters<Gateway>[1]): Promise<void>;
}

/** Waits for `work`, but no longer than `ms`. */
function atMost(ms: number, work: Promise<void>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, ms);
    void work.then(() => resolve(clearTimeout(timer)));
  });
}

/** The store that the runtime is given. It takes the skills' switches from the copy, so a load has no read that could fail. */
function withCopy(store: Store, stored: StoredValues): Store {
  const switches = () => Object.fromEntries(Object.entries(stored.current).filter(([key]) => key.startsWith(SWITCHES)));
  const replaced: Partial<Store> = {
    values: async (prefix) => (prefix === SWITCHES ? switches() : store.values(prefix)),
    setValue: (key, value) => stored.write(key, value),
  };
  // A host's store may be an instance of a class, whose methods a spread would not copy.
  return new Proxy(store, { get: (_store, name: keyof Store) => replaced[name] ?? store[name]?.bind(store) });
}

/** Loads the bundled files, then applies what the store holds: which skills are enabled, and the managed hooks. */
export async function createEdgeRuntime(
  { files, modules, loadInterpreter, ...options }: EdgeRuntimeOptions,
  store: Store,
): Promise<EdgeRuntime> {
  const fs = createMemoryFileSystem(files);
  const config = resolve("/", options.workspace ?? "/", options.config ?? "skillrig.toml");
  const readConfig = () => (fs.stat(config) ? decodeText(fs.readFile(config)).text : "");
  const bundled = readConfig();
  fs.makeFolder(dirname(config));

  const report = (failure: string) => {
    const message = `The store failed: ${failure}.`;
    options.onStoreFailure?.({ severity: "warning", code: "store-failed", message, path: config });
  };
  const calls = new StoreCalls(store, () => rig.settings.history, report);
  const stored = new StoredValues(calls, () => rig.settings.skills.poll_interval);

  /** The stored values that the config file was last written from. It is empty after an edit of the file. */
  let applied = "";
  let unloaded: Lapse[] = [];
  const writeConfig = () => {
    const { text, lapses } = withManaged(bundled, stored.current);
    fs.writeFile(config, text);
    [applied, unloaded] = [JSON.stringify(stored.current), lapses];
  };

  await stored.read();
  writeConfig();
  const executors = { sandbox: createSandboxExecutor({ fs, modules, loadInterpreter }) };
  const hostLapses = () => [...stored.lapses, ...unloaded, ...(options.hostLapses?.() ?? [])];
  const load = () => createRuntime({ ...options, fs, config, store: withCopy(store, stored), executors, hostLapses });
  const rig: Runtime = await load().catch(() => {
    // If the stored hooks are the cause, the bundle's own guards must still run. `apply` then reports the error.
    fs.writeFile(config, bundled);
    applied = "";
    return load();
  });
  await calls.call("retention", () => store.prune(retentionOf(rig.settings.history)));

  const edits = new Set<{ until: number }>();
  /** Makes the runtime agree with the copy. While an edit is under way, the end of that edit does it. */
  const apply = async () => {
    for (const edit of edits) if (edit.until < Date.now()) edits.delete(edit);
    if (edits.size > 0 || applied === JSON.stringify(stored.current)) return;
    writeConfig();
    await rig.reload({ written: [config] }).catch((error) => {
      const message = `The hooks that an admin stored do not load with this bundle: ${messageOf(error)}`;
      unloaded.push({ kind: "load", guard: "managed hooks", message, hint: "Correct or delete that hook." });
    });
  };
  await apply();
  const refresh = async () => {
    const failure = await stored.read();
    await apply();
    return failure;
  };

  /** Runs an edit on the latest stored values. Afterwards the runtime has what the store confirmed, and nothing else. */
  const editing = async <T>(change: () => Promise<T>): Promise<T> => {
    const failure = await refresh();
    if (failure !== undefined)
      throw new SkillrigError("STORE_FAILED", `The change was not stored: ${failure}.`, "Try again.");
    const edit = { until: Date.now() + LONGEST_EDIT_MS };
    edits.add(edit);
    applied = "";
    try {
      return await change();
    } finally {
      edits.delete(edit);
      await apply();
    }
  };
  const editHook = (name: string, edit: () => Promise<HookEdit>) =>
    editing(async () => {
      const edited = await edit();
      await stored.write(MANAGED + name.trim(), differenceFor(name.trim(), bundled, readConfig()));
      return edited;
    });
  // A worker has only one config file, so the scope argument is ignored.
  const { createHook, updateHook, deleteHook, setSkillEnabled } = rig;
  rig.setSkillEnabled = (...args) => editing(() => setSkillEnabled(...args));
  rig.createHook = (fields) => editHook(fields?.name, () => createHook(fields));
  rig.updateHook = (name, fields) => editHook(name, () => updateHook(name, fields));
  rig.deleteHook = (name) => editHook(name, () => deleteHook(name));
  rig.enableHook = (name) => rig.updateHook(name, { enabled: true });
  rig.disableHook = (name) => rig.updateHook(name, { enabled: false });

  const refreshIfDue: EdgeRuntime["refreshIfDue"] = async (host) => {
    if (!stored.isDue) return;
    // Only a stale copy is worth the store's whole deadline, and only until the store is known to fail.
    const isNeeded = stored.isStale && stored.failure === undefined;
    const refreshing = refresh().then(() => {});
    host?.waitUntil(refreshing);
    await (isNeeded ? refreshing : atMost(SHORT_WAIT_MS, refreshing));
  };
  return { rig, refreshIfDue };
}
