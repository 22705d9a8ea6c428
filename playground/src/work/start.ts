import examples from "virtual:examples";
import { badInput } from "../../../src/work/bad-input.js";
import { readWork } from "../../../src/work/format.js";
import { FOLDER_META, FOLDER_PATH } from "../../../src/work/site.js";
import { loadCurrent, loadEarlier } from "./saved-work.js";
import { Store } from "./store.js";

/** Whether `skillrig playground --dir` is serving a folder. */
export const hasServedFolder = document.querySelector(`meta[name="${FOLDER_META}"]`) !== null;

/** Returns whether this tab has opened this version of the folder before, and records that it now has. */
function wasOpened(digest: string): boolean {
  try {
    const last = sessionStorage.getItem(FOLDER_META);
    sessionStorage.setItem(FOLDER_META, digest);
    return last === digest;
  } catch {
    return false;
  }
}

/** Opens the served folder. With `ifNew`, edits made in the page stay unless the folder has changed on the disk. */
export async function openServedFolder(store: Store, ifNew = false): Promise<void> {
  try {
    const response = await fetch(FOLDER_PATH);
    if (!response.ok) throw badInput(await response.text());
    const work = readWork(await response.json());
    const current = store.state.work;
    const isKnown = wasOpened(work.origin ?? "") || current.origin === work.origin;
    if (ifNew && isKnown) return;
    const inputs = current.name === work.name ? current.inputs : {};
    store.replace({ ...work, inputs }, `Opened ${work.name} from the disk.`);
  } catch (error) {
    store.fail("The folder was not opened.", error);
  }
}

async function openLink(store: Store): Promise<void> {
  const { hash, pathname, search } = location;
  if (!/^#v\d/.test(hash)) return;
  // If the link stayed in the address bar, it would replace the user's edits on each reload.
  history.replaceState(null, "", pathname + search);
  try {
    const work = (await import("./share-link.js")).readLink(hash);
    store.replace(work, `Opened ${work.name} from a link.`);
  } catch (error) {
    store.fail("The link was not opened.", error);
  }
}

/**
 * Creates the store. It opens the first of these that exists: a link's work, the served folder, the saved work, or the
 * first example.
 */
export async function start(): Promise<Store> {
  let failure: unknown;
  const loading = loadCurrent().catch((error) => {
    failure = error;
    return undefined;
  });
  const [saved, earlier] = await Promise.all([loading, loadEarlier()]);
  const store = new Store(saved ?? readWork(examples[0].work), earlier);
  if (hasServedFolder) await openServedFolder(store, true);
  if (failure) store.fail("Your saved work was not opened.", failure);
  await openLink(store);
  addEventListener("hashchange", () => openLink(store));
  addEventListener("pagehide", () => store.save());
  document.addEventListener("visibilitychange", () => store.save());
  return store;
}
