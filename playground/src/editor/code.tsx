import type { CompletionSource } from "@codemirror/autocomplete";
import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { bracketMatching, indentOnInput } from "@codemirror/language";
import type { Diagnostic as Mark } from "@codemirror/lint";
import { Annotation, Compartment, EditorState, type Extension, type Text } from "@codemirror/state";
import { EditorView, highlightSpecialChars, keymap } from "@codemirror/view";
import { useEffect, useLayoutEffect, useRef } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { languageOf } from "./languages.js";
import { look } from "./look.js";
import { wrapping } from "./wrapping.js";

interface Props {
  /** Determines the language. Each path keeps its own history and selection. */
  path: string;
  label: string;
  text: string;
  onChange(text: string): void;
  complete: CompletionSource;
  extensions?: Extension;
  /** Omit these while they describe an older text. The existing underlines then move with the edits. */
  diagnostics?: readonly Diagnostic[];
  /** Pass a new object to move the cursor to that line. */
  jump?: { line?: number };
}

const language = new Compartment();
const completion = new Compartment();
const fromOutside = Annotation.define<boolean>();
let underlining: Promise<typeof import("@codemirror/lint")> | undefined;

/**
 * Handles typing over a selection. Chromium would create a span with an inline style, which violates the content
 * security policy.
 */
const typeOverSelection = EditorView.domEventHandlers({
  beforeinput({ inputType, data }, view) {
    if (inputType !== "insertText" || !data || view.composing || view.state.selection.main.empty) return false;
    view.dispatch(view.state.replaceSelection(data), { userEvent: "input.type", scrollIntoView: true });
    return true;
  },
});

/** A diagnostic has only a line number. If its message quotes a word from that line, only that word is underlined. */
function markOf(doc: Text, { line = 1, severity, message, hint }: Diagnostic): Mark {
  const { from, to, text } = doc.line(Math.min(Math.max(line, 1), doc.lines));
  const quoted = [...message.matchAll(/"([^"]+)"/g)].map(([, word = ""]) => word).find((word) => text.includes(word));
  const start = from + (quoted ? text.indexOf(quoted) : Math.max(0, text.search(/\S/)));
  return { from: start, to: quoted ? start + quoted.length : to, severity, message: [message, hint].join("\n").trim() };
}

/**
 * A code editor. It is in a shadow root, so that CodeMirror needs no inline style sheet, which the content security
 * policy forbids.
 */
export function Code(props: Props) {
  const { path, label, text, extensions = [], diagnostics, jump } = props;
  const host = useRef<HTMLDivElement>(null);
  const view = useRef<EditorView | undefined>(undefined);
  const states = useRef(new Map<string, EditorState>());
  const latest = useRef(props);
  latest.current = props;

  const addCompletion = async () => {
    const editor = view.current as EditorView;
    // If the code cannot be fetched, the file can still be edited without completion.
    const loaded = await import("./completing.js").catch(() => undefined);
    if (!loaded || [completion.get(editor.state)].flat().length > 0) return;
    editor.dispatch({
      effects: completion.reconfigure(loaded.completing((context) => latest.current.complete(context))),
    });
  };

  useLayoutEffect(() => {
    const root = host.current?.attachShadow({ mode: "open" });
    view.current = new EditorView({ root, parent: root });
    view.current.contentDOM.addEventListener("focus", addCompletion);
    return () => view.current?.destroy();
  }, []);

  useLayoutEffect(() => {
    const editor = view.current as EditorView;
    const create = () =>
      EditorState.create({
        doc: text,
        extensions: [
          [look, extensions, language.of([]), history(), bracketMatching(), indentOnInput(), highlightSpecialChars()],
          completion.of([]),
          keymap.of([...defaultKeymap, ...historyKeymap]),
          [wrapping, typeOverSelection],
          EditorView.contentAttributes.of({ "aria-label": label, tabindex: "0" }),
          EditorView.updateListener.of(({ docChanged, state, transactions }) => {
            const isTyped = docChanged && !transactions.some((each) => each.annotation(fromOutside));
            if (isTyped) latest.current.onChange(state.doc.toString());
          }),
        ],
      });
    editor.setState(states.current.get(path) ?? create());
    editor.dispatch({ effects: EditorView.scrollIntoView(editor.state.selection.main.head, { y: "center" }) });
    if (editor.hasFocus) addCompletion();
    Promise.resolve(languageOf(path, text).load()).then(
      (support) => latest.current.path === path && editor.dispatch({ effects: language.reconfigure(support) }),
      // If the language cannot be fetched, the file can still be edited without highlighting.
      () => {},
    );
    return () => void states.current.set(path, editor.state);
  }, [path]);

  useLayoutEffect(() => {
    const editor = view.current as EditorView;
    const { doc } = editor.state;
    if (doc.toString() === text) return;
    editor.dispatch({ changes: { from: 0, to: doc.length, insert: text }, annotations: fromOutside.of(true) });
  }, [path, text]);

  useLayoutEffect(() => {
    const editor = view.current as EditorView;
    // The code that underlines is fetched when the first problem is found.
    if (!diagnostics || (diagnostics.length === 0 && !underlining)) return;
    underlining ??= import("@codemirror/lint");
    underlining.then(({ setDiagnostics }) => {
      if (latest.current.path !== path || latest.current.diagnostics !== diagnostics) return;
      const marks = diagnostics.map((each) => markOf(editor.state.doc, each));
      editor.dispatch(setDiagnostics(editor.state, marks));
    }, reportError);
  }, [path, diagnostics]);

  useEffect(() => {
    const editor = view.current as EditorView;
    if (jump?.line === undefined) return;
    const { doc } = editor.state;
    const anchor = doc.line(Math.min(Math.max(jump.line, 1), doc.lines)).from;
    editor.dispatch({ selection: { anchor }, effects: EditorView.scrollIntoView(anchor, { y: "center" }) });
    editor.focus();
  }, [jump]);

  return <div class="code" ref={host} />;
}
