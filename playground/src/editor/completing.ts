import { acceptCompletion, autocompletion, type CompletionSource } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import { keymap } from "@codemirror/view";

/** The editor's completion list. This module is fetched when an editor first gets the focus. */
export function completing(source: CompletionSource): Extension {
  // Tab does not indent, so that a keyboard user can always leave the editor with it.
  return [autocompletion({ icons: false, override: [source] }), keymap.of([{ key: "Tab", run: acceptCompletion }])];
}
