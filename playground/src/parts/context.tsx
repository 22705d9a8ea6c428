import { createContext } from "preact";
import { useContext } from "preact/hooks";
import type { Store } from "../work/store.js";

/** Provides the store to every part of the page. */
export const StoreContext = createContext<Store | undefined>(undefined);

/** The store. The whole page renders again when it changes. */
export const useStore = () => useContext(StoreContext) as Store;

/** A link to a location in a file. It opens the file in the editor. */
export function Place({ path, line, label }: { path: string; line?: number; label?: string }) {
  const store = useStore();
  const text = label ?? (line ? `${path}:${line}` : path);
  if (!store.state.work.files.has(path)) return <span class="place">{text}</span>;
  return (
    <button type="button" class="link place" onClick={() => store.open(path, line)}>
      {text}
    </button>
  );
}
