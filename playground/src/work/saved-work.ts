// Saves work in IndexedDB, because a folder of skills is often too large for localStorage.
import { isObject } from "../../../src/base/json.js";
import { readWork, storeWork } from "../../../src/work/format.js";
import type { Files, Work } from "../../../src/work/work.js";

const [DATABASE, TABLE] = ["skillrig-playground", "work"];

/**
 * Writing more than this at each pause in typing would cause a noticeable delay, so only the changes are written then.
 */
const SMALL_BYTES = 512 * 1024;

let opening: Promise<IDBDatabase> | undefined;

/** The files in the record `current`, if this tab wrote it. The record `edits` holds the changes since then. */
let base: Files | undefined;
let wholeSaves = 0;

const otherTabs = new BroadcastChannel(DATABASE);
otherTabs.onmessage = () => {
  base = undefined;
};

function outcomeOf<T>(request: IDBRequest<T>): Promise<T> {
  return new Promise((resolve, reject) => {
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
}

function database(): Promise<IDBDatabase> {
  if (opening) return opening;
  const request = indexedDB.open(DATABASE, 1);
  request.onupgradeneeded = () => request.result.createObjectStore(TABLE);
  opening = outcomeOf(request);
  return opening;
}

async function get(key: string): Promise<unknown> {
  try {
    return await outcomeOf((await database()).transaction(TABLE).objectStore(TABLE).get(key));
  } catch {
    // If the browser has no storage, nothing was saved. The user is told at the first attempt to save.
    return undefined;
  }
}

async function put(records: Record<string, unknown>): Promise<void> {
  const transaction = (await database()).transaction(TABLE, "readwrite");
  for (const [key, value] of Object.entries(records)) transaction.objectStore(TABLE).put(value, key);
  transaction.commit();
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

function withEdits(work: Work, edits: unknown): Work {
  if (!isObject(edits)) return work;
  const edited = readWork(edits);
  const removed = new Set(Array.isArray(edits.removed) ? edits.removed : []);
  return { ...edited, files: new Map([...[...work.files].filter(([path]) => !removed.has(path)), ...edited.files]) };
}

/** Loads the work that was open. If its records cannot be read, they are backed up and the error is thrown. */
export async function loadCurrent(): Promise<Work | undefined> {
  const [current, edits] = await Promise.all([get("current"), get("edits")]);
  try {
    return current === undefined ? undefined : withEdits(readWork(current), edits);
  } catch (error) {
    await put({ unreadable: { current, edits } });
    throw error;
  }
}

/** The works that were replaced, latest first. */
export async function loadEarlier(): Promise<Work[]> {
  const records = await get("earlier");
  return (Array.isArray(records) ? records : []).flatMap((record) => {
    try {
      return readWork(record);
    } catch {
      return [];
    }
  });
}

const isSmall = (files: Files) =>
  [...files.values()].reduce((sum, { content }) => sum + content.length, 0) < SMALL_BYTES;

/** Saves the work that is open. */
export async function saveCurrent(work: Work): Promise<void> {
  const changed = new Map([...work.files].filter(([path, file]) => base?.get(path) !== file));
  if (base && !isSmall(work.files) && isSmall(changed)) {
    const removed = [...base.keys()].filter((path) => !work.files.has(path));
    return put({ edits: { ...storeWork({ ...work, files: changed }), removed } });
  }
  base = undefined;
  otherTabs.postMessage("replaced");
  const turn = ++wholeSaves;
  await put({ current: storeWork(work), edits: undefined });
  if (turn === wholeSaves) base = work.files;
}

/** Saves the works that were replaced. */
export const saveEarlier = (works: readonly Work[]): Promise<void> => put({ earlier: works.map(storeWork) });
