// IndexedDB, since a folder of skills soon outgrows localStorage.
import { readWork, storeWork } from "./format.js";
import type { Work } from "./work.js";

const [DATABASE, TABLE] = ["skillrig-playground", "work"];

let opening: Promise<IDBDatabase> | undefined;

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
    // A browser that offers no storage has saved nothing. The first attempt to save tells the user.
    return undefined;
  }
}

async function put(key: string, value: unknown): Promise<void> {
  const transaction = (await database()).transaction(TABLE, "readwrite");
  transaction.objectStore(TABLE).put(value, key);
  transaction.commit();
  await new Promise((resolve, reject) => {
    transaction.oncomplete = resolve;
    transaction.onabort = () => reject(transaction.error);
  });
}

/** The work that was open. A record that cannot be read is copied aside, and the error thrown. */
export async function loadCurrent(): Promise<Work | undefined> {
  const record = await get("current");
  try {
    return record === undefined ? undefined : readWork(record);
  } catch (error) {
    await put("unreadable", record);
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

/** Saves the work that is open. */
export const saveCurrent = (work: Work): Promise<void> => put("current", storeWork(work));

/** Saves the works that were replaced. */
export const saveEarlier = (works: readonly Work[]): Promise<void> => put("earlier", works.map(storeWork));
