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

/** What an edge runtime is made from. `config` names a file among `files`, which is made if it is not there. */
export type EdgeRuntimeOptions = Omit<RuntimeOptions, "fs" | "executors" | "executor" | "store"> &
  ModuleSources & { files: FileTree };

/** A runtime whose catalog follows the store. */
export interface EdgeRuntime {
  rig: Runtime;
  /** Takes in other instances' changes, once in `skills.poll_interval`, or each time until the store has answered once. */
  refreshIfDue(): Promise<void>;
}

/** Loads bundled files, with the stored switches and managed hooks laid over them. */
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
  /** This instance's own changes. A read that overlaps one may lack it, and must not be laid over it. */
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

  const kept =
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
  // There is one config file here, whatever scope is asked for.
  const { createHook, updateHook, deleteHook, setSkillEnabled } = rig;
  rig.setSkillEnabled = (...args) => changing(() => setSkillEnabled(...args));
  rig.createHook = kept(
    (fields) => createHook(fields),
    ({ name }) => name,
  );
  rig.updateHook = kept(
    (name, fields) => updateHook(name, fields),
    (name) => name,
  );
  rig.deleteHook = kept(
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
