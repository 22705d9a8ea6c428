import { type FSWatcher, watch } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { MAX_TIMER_MS } from "../src/base/duration.js";
import type { RuntimeOptions } from "../src/runtime/options.js";
import { createRuntime, type Runtime } from "../src/runtime/runtime.js";
import { SWITCHES } from "../src/skills/load.js";
import { Footprint } from "./footprint.js";

/** Hears of each reload by the watcher. With an error, the reload failed and nothing changed. */
export type ReloadListener = (error?: unknown) => void;

/** How long files must stay as they are before they are read, so that a save in several writes counts once. */
const SETTLE_MS = 60;
const MAX_SETTLE_ROUNDS = 20;
/** The system's watches are few, and shared with the user's editor. Polling covers the other folders. */
const MAX_WATCHES = 1000;
const SHORTEST_POLL_MS = 20;

/** Keeps a system watch on each of some folders, as far as the system gives them. */
function folderWatches(onChange: (folder: string) => void) {
  let watches: FSWatcher[] = [];
  // A watch dies with its folder, so after a reload none is trusted to be alive.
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
 * A runtime that reloads when anything that its last load looked at changes, or when another process flips a stored
 * switch. The system's events make that quick; polling each `skills.poll_interval` makes it sure.
 */
export async function createWatchedRuntime(options: RuntimeOptions, listener?: ReloadListener): Promise<Runtime> {
  let footprint = new Footprint();
  let recording: Footprint | undefined = footprint;
  const readSwitches = async () => JSON.stringify(await options.store?.values(SWITCHES).catch(() => ({})));
  let switches = await readSwitches();
  const rig = await createRuntime({ ...options, fs: Footprint.recording(options.fs, () => recording) });
  recording = undefined;

  const stirred = new Set<string>();
  let [isBusy, isClosed] = [false, false];
  let timer: NodeJS.Timeout | undefined;
  const watchFolders = folderWatches((folder) => {
    if (stirred.size === 0 && !isBusy) lookIn(SETTLE_MS);
    stirred.add(folder);
  });

  const reload = async () => {
    const next = new Footprint();
    recording = next;
    try {
      await rig.reload();
      // After a failure the old one stays, since it covers more than the file that stopped the load.
      footprint = next;
    } finally {
      recording = undefined;
    }
    if (!isClosed) watchFolders(footprint.folders);
  };
  const look = async () => {
    const before = switches;
    const folders = stirred.size > 0 && performance.now() < nextPoll ? [...stirred] : footprint.folders;
    if (folders.length >= footprint.folders.length) nextPoll = performance.now() + pollMs();
    stirred.clear();
    switches = await readSwitches();
    if (!footprint.refresh(folders) && switches === before) return;
    for (let round = 0; round < MAX_SETTLE_ROUNDS; round++) {
      await sleep(SETTLE_MS, undefined, { ref: false });
      if (!footprint.refresh(new Set([...folders, ...stirred]))) break;
    }
    if (!isClosed) await reload().then(() => listener?.(), listener ?? (() => {}));
  };
  const pollMs = () => Math.min(Math.max(rig.settings.skills.poll_interval, SHORTEST_POLL_MS), MAX_TIMER_MS);
  const lookIn = (delay: number) => {
    clearTimeout(timer);
    if (isClosed) return;
    timer = setTimeout(async () => {
      isBusy = true;
      try {
        await look();
      } finally {
        isBusy = false;
        lookIn(stirred.size > 0 ? SETTLE_MS : Math.max(0, nextPoll - performance.now()));
      }
    }, delay).unref();
  };

  let nextPoll = performance.now() + pollMs();
  watchFolders(footprint.folders);
  lookIn(pollMs());
  const closeRuntime = rig.close;
  rig.close = () => {
    isClosed = true;
    clearTimeout(timer);
    watchFolders([]);
    return closeRuntime();
  };
  return rig;
}
