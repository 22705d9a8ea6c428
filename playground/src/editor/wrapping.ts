import { Decoration, EditorView } from "@codemirror/view";

const DEEPEST = 24;

/**
 * Indents the continuation of a wrapped line to its first word, so that the structure of YAML and JSON stays visible.
 */
function hangingIndents({ state: { doc }, viewport }: EditorView) {
  const decorations = [];
  for (let number = doc.lineAt(viewport.from).number; number <= doc.lineAt(viewport.to).number; number++) {
    const { from, text } = doc.line(number);
    const indent = Math.min(/^ *(- |\d+\. )?/.exec(text)?.[0].length ?? 0, DEEPEST);
    if (indent > 0) decorations.push(Decoration.line({ attributes: { style: `--hang: ${indent}ch` } }).range(from));
  }
  return Decoration.set(decorations);
}

/** Wraps long lines. */
export const wrapping = [
  EditorView.lineWrapping,
  EditorView.decorations.of(hangingIndents),
  EditorView.theme({
    ".cm-line": { padding: "0 12px 0 calc(12px + var(--hang, 0px))", textIndent: "calc(-1 * var(--hang, 0px))" },
  }),
];
