import { Prec, StateEffect } from "@codemirror/state";
import { type EditorView, keymap } from "@codemirror/view";

function openSearch(view: EditorView): boolean {
  import("@codemirror/search").then(({ openSearchPanel, searchKeymap }) => {
    view.dispatch({ effects: StateEffect.appendConfig.of(Prec.high(keymap.of(searchKeymap))) });
    openSearchPanel(view);
  }, reportError);
  return true;
}

/** Find and replace, whose code is fetched on first use. */
export const search = keymap.of([{ key: "Mod-f", run: openSearch }]);
