import { dirname, resolve } from "pathe";
import { messageOf, SkillrigError } from "../src/base/errors.js";
import { createMemoryFileSystem } from "../src/files/memory.js";
import { decodeText } from "../src/files/text.js";
import type { FileTree } from "../src/files/tree.js";
import { retentionOf } from "../src/history/settings.js";
import type { Store } from "../src/history/store.js";
import type { HookEdit } from "../src/runtime/hook-api.js";
import type { RuntimeOptions } from "../src/runtime/options.js";
import { createRuntime, type Runtime } from "../src/runtime/runtime.js";
import { createSandboxExecutor } from "../src/sandbox/executor.js";
import type { ModuleSources } from "../src/sandbox/interpreters.js";
import { differenceFor, MANAGED, withManaged } from "./managed-hooks.js";

/** The options of an edge runtime. `config` is a path in `files`; the file is created if it is missing. */
export type EdgeRuntimeOptions = Omit<RuntimeOptions, "fs" | "executors" | "executor" | "store"> &
  ModuleSources & { files: FileTree };

/** A runtime that applies the catalog changes that are in the store. */
export interface EdgeRuntime {
  rig: Runtime;
  /**
   * Loads the changes that other instances made, at most once per `skills.poll_interval`. Until a read of the store has
   * succeeded, it tries on every call.
   */
  refreshIfDue(): Promise<void>;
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
  fs.writeFile(config, bundled);

  let applied = JSON.stringify({});
  let hasRead = false;
  /** Counts this instance's own changes. A read that overlaps a change may miss it, and must not overwrite it. */
  const changes = { begun: 0, ended: 0 };
  const changing = async <T>(change: () => Promise<T>): Promise<T> => {
    changes.begun++;
    try {
      return await change();
    } finally {
      changes.ended++;
      applied = "";
    }
  };
  const readStored = async (): Promise<boolean> => {
    const { ended } = changes;
    const stored = await store.values("");
    hasRead = true;
    const text = JSON.stringify(stored);
    if (text === applied || changes.begun !== ended) return false;
    fs.writeFile(
      config,
      withManaged(bundled, Object.fromEntries(Object.entries(stored).filter(([key]) => key.startsWith(MANAGED)))),
    );
    applied = text;
    return true;
  };
  const report = (error: unknown) =>
    options.onStoreFailure?.({
      severity: "warning",
      code: "store-failed",
      message: `The store failed: ${messageOf(error)}.`,
      path: config,
    });

  await readStored().catch(report);
  const executors = { sandbox: createSandboxExecutor({ fs, modules, loadInterpreter }) };
  const rig = await createRuntime({ ...options, fs, config, store, executors });
  await store.prune(retentionOf(rig.settings.history)).catch(report);
  const refresh = async () => {
    if (await readStored()) await rig.reload();
  };

  const persisted =
    <Args extends unknown[]>(edit: (...args: Args) => Promise<HookEdit>, nameOf: (...args: Args) => string) =>
    async (...args: Args) => {
      await refresh();
      return changing(async () => {
        const edited = await edit(...args);
        const name = nameOf(...args).trim();
        await store.setValue(MANAGED + name, differenceFor(name, bundled, readConfig())).catch((error) => {
          throw new SkillrigError("STORE_FAILED", `The change was not stored: ${messageOf(error)}.`, "Try again.");
        });
        return edited;
      });
    };
  // A worker has only one config file, so the scope argument is ignored.
  const { createHook, updateHook, deleteHook, setSkillEnabled } = rig;
  rig.setSkillEnabled = (...args) => changing(() => setSkillEnabled(...args));
  rig.createHook = persisted(
    (fields) => createHook(fields),
    ({ name }) => name,
  );
  rig.updateHook = persisted(
    (name, fields) => updateHook(name, fields),
    (name) => name,
  );
  rig.deleteHook = persisted(
    (name) => deleteHook(name),
    (name) => name,
  );
  rig.enableHook = (name) => rig.updateHook(name, { enabled: true });
  rig.disableHook = (name) => rig.updateHook(name, { enabled: false });
  let checkedAt = Date.now();
  const refreshIfDue = async () => {
    if (hasRead && Date.now() - checkedAt < rig.settings.skills.poll_interval) return;
    checkedAt = Date.now();
    await refresh().catch(report);
  };
  return { rig, refreshIfDue };
}
