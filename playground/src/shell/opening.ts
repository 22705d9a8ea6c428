import { useEffect, useState } from "preact/hooks";
import { count } from "../parts/basics.js";
import type { Intake } from "../work/intake.js";
import type { Store } from "../work/store.js";

/** Loads the code for importing files and for zips on demand, because the first screen does not need it. */
export const loadIntake = () => import("../work/intake.js");

/** Replaces the work with the imported files, and tells the user what was left out. */
export function adopt(store: Store, { work, leftOut }: Intake): void {
  const detail = [count(work.files.size, "file"), leftOut.length > 0 && `Left out: ${leftOut.slice(0, 8).join(", ")}`];
  store.replace(work, `Opened ${work.name}.`, `${detail.filter(Boolean).join(". ")}.`);
}

/** Opens files. If they are rejected, the current work is kept. */
export async function open(store: Store, read: (intake: Awaited<ReturnType<typeof loadIntake>>) => Promise<Intake>) {
  try {
    adopt(store, await read(await loadIntake()));
  } catch (error) {
    store.fail("That could not be opened. Your work is unchanged.", error);
  }
}

/** The options of the browser's file picker. */
export type Picker = { accept?: string; multiple?: boolean; webkitdirectory?: boolean };

/** Shows the browser's picker, and calls `use` with the chosen files. */
export function pickFiles(kind: Picker, use: (files: File[]) => void): void {
  const input = Object.assign(document.createElement("input"), { type: "file", hidden: true }, kind);
  input.oncancel = () => input.remove();
  input.onchange = () => {
    use([...(input.files ?? [])]);
    input.remove();
  };
  document.body.append(input);
  input.click();
}

/** Opens what is dropped anywhere on the page, or pasted outside a field. Returns whether files are being dragged over the page. */
export function useDrop(store: Store): boolean {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const on = (type: "dragenter" | "dragleave" | "dragover" | "drop", handle: (data: DataTransfer) => void) => {
      const listener = (event: DragEvent) => {
        if (!event.dataTransfer?.types.includes("Files")) return;
        // The editor would otherwise insert a dropped file's text.
        event.stopPropagation();
        event.preventDefault();
        handle(event.dataTransfer);
      };
      addEventListener(type, listener, { capture: true, signal: listening.signal });
    };
    on("dragenter", () => setDepth((now) => now + 1));
    on("dragleave", () => setDepth((now) => Math.max(0, now - 1)));
    on("dragover", (data) => Object.assign(data, { dropEffect: "copy" }));
    on("drop", (data) => {
      setDepth(0);
      const [entries, files] = [[...data.items].flatMap((item) => item.webkitGetAsEntry() ?? []), [...data.files]];
      open(store, ({ fromDrop }) => fromDrop(entries, files));
    });
    const onPaste = (event: ClipboardEvent) => {
      const text = event.clipboardData?.getData("text/plain") ?? "";
      const isInField = event.defaultPrevented || (event.target as Element).closest?.("input, textarea, .code");
      if (!isInField && /^\s*---\r?\n/.test(text)) open(store, async ({ fromText }) => fromText(text));
    };
    addEventListener("paste", onPaste, { signal: listening.signal });
    return () => listening.abort();
  }, [store]);
  return depth > 0;
}
