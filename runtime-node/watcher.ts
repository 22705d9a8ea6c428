import { type FSWatcher, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_TIMER_MS } from "../src/base/duration.js";
import type { RuntimeOptions } from "../src/runtime/options.js";
import { createRuntime, type Runtime } from "../src/runtime/runtime.js";
import { SWITCHES } from "../src/skills/load.js";
import { Footprint } from "./footprint.js";

/** Is called after each reload by the watcher. If it gets an error, the reload failed and nothing changed. */
export type ReloadListener = (error?: unknown) => void;

/** A runtime that follows its files. */
export interface WatchedRuntime extends Runtime {
  /** Checks every file now, and reloads if one has changed. It does not wait for the change to settle. */
  catchUp(): Promise<void>;
}

/** How long files must stay unchanged before they are read, so that a save in several writes counts once. */
const SETTLE_MS = 60;
const MAX_SETTLE_ROUNDS = 20;
/** The operating system allows few watches, and the user's editor needs some too. The other folders are polled. */
const MAX_WATCHES = 1000;
const STORE_WAIT_MS = 2000;
const SHORTEST_POLL_MS = 20;

/** Returns a function that watches the given folders, as far as the operating system allows. */
function folderWatches(onChange: (folder: string) => void) {
  let watches: FSWatcher[] = [];
  // A watch stops working if its folder is deleted, so all watches are created again after a reload.
  return (folders: readonly string[]) => {
    const old = watches;
    watches = folders.slice(0, MAX_WATCHES).flatMap((folder) => {
      try {
        return watch(folder, { persistent: false }, () => onChange(folder)).on("error", () => {});
      } catch {
        return [];
      }
    });
    for (const each of old) each.close();
  };
}

/**
 * Creates a runtime that reloads if any path that its last load accessed changes, or if another process enables or
 * disables a skill. File system events make the reload quick; polling every `skills.poll_interval` makes it reliable.
 */
export async function createWatchedRuntime(
  options: RuntimeOptions,
  listener?: ReloadListener,
): Promise<WatchedRuntime> {
  let footprint = new Footprint();
  let recording: Footprint | undefined = footprint;
  // A store that hangs must not stop the reloads.
  const readSwitches = async () => {
    const reading = options.store?.values(SWITCHES).catch(() => ({}));
    return JSON.stringify(await Promise.race([reading, sleep(STORE_WAIT_MS, {}, { ref: false })]));
  };
  let switches = await readSwitches();
  const rig = await createRuntime({ ...options, fs: Footprint.recording(options.fs, () => recording) });
  recording = undefined;

  const changedFolders = new Set<string>();
  let [isBusy, isClosed, isStale] = [false, false, false];
  let reloading = Promise.resolve();
  let timer: NodeJS.Timeout | undefined;
  const watchFolders = folderWatches((folder) => {
    if (changedFolders.size === 0 && !isBusy) scheduleCheck(SETTLE_MS);
    changedFolders.add(folder);
  });

  const reload = async (unsettled: boolean) => {
    isStale = false;
    const next = new Footprint();
    recording = next;
    try {
      await rig.reload({ unsettled });
      // After a failure the old footprint is kept, because the new one ends at the file that stopped the load.
      footprint = next;
    } finally {
      recording = undefined;
    }
    if (!isClosed) watchFolders(footprint.folders);
  };
  // Reloads run one at a time, because each records its own footprint.
  const reloadIfStale = (unsettled: boolean) => {
    const report = listener ?? (() => {});
    reloading = reloading.then(() =>
      isStale && !isClosed ? reload(unsettled).then(() => report(), report) : undefined,
    );
    return reloading;
  };
  const lookForChanges = async (folders?: readonly string[]) => {
    const now = await readSwitches();
    if (footprint.refresh(folders ?? footprint.folders) || now !== switches) isStale = true;
    switches = now;
  };
  const checkForChanges = async () => {
    const folders = changedFolders.size > 0 && performance.now() < nextPoll ? [...changedFolders] : footprint.folders;
    if (folders.length >= footprint.folders.length) nextPoll = performance.now() + pollMs();
    changedFolders.clear();
    await lookForChanges(folders);
    if (!isStale) return;
    for (let round = 0; round < MAX_SETTLE_ROUNDS; round++) {
      await sleep(SETTLE_MS, undefined, { ref: false });
      if (!footprint.refresh(new Set([...folders, ...changedFolders]))) break;
      isStale = true;
    }
    await reloadIfStale(true);
  };
  const pollMs = () => Math.min(Math.max(rig.settings.skills.poll_interval, SHORTEST_POLL_MS), MAX_TIMER_MS);
  const scheduleCheck = (delay: number) => {
    clearTimeout(timer);
    if (isClosed) return;
    timer = setTimeout(async () => {
      isBusy = true;
      try {
        await checkForChanges();
      } finally {
        isBusy = false;
        scheduleCheck(changedFolders.size > 0 ? SETTLE_MS : Math.max(0, nextPoll - performance.now()));
      }
    }, delay).unref();
  };

  let nextPoll = performance.now() + pollMs();
  watchFolders(footprint.folders);
  scheduleCheck(pollMs());
  const closeRuntime = rig.close;
  rig.close = () => {
    isClosed = true;
    clearTimeout(timer);
    watchFolders([]);
    return closeRuntime();
  };
  const catchUp = async () => {
    await reloading;
    await lookForChanges();
    await reloadIfStale(false);
  };
  return Object.assign(rig, { catchUp });
}
