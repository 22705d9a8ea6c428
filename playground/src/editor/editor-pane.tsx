import { highlightActiveLine, highlightActiveLineGutter, lineNumbers } from "@codemirror/view";
import { useMemo } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { decodeText, MAX_TEXT_BYTES } from "../../../src/files/text.js";
import { fileOf, type WorkFile } from "../../../src/work/work.js";
import { ask } from "../engine/client.js";
import { Badge, count, Empty } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { useAnswer } from "../parts/use-answer.js";
import { Code } from "./code.js";
import { completeFile } from "./completion.js";
import { languageOf } from "./languages.js";
import { Problems } from "./problems.js";
import { search } from "./search.js";

interface Props {
  path: string | undefined;
  diagnostics: readonly Diagnostic[] | undefined;
  /** Whether the diagnostics describe the current files. */
  isFresh: boolean;
}

const EXTENSIONS = [lineNumbers(), highlightActiveLine(), highlightActiveLineGutter(), search];

/**
 * Returns a file's text, and its encoding if that is not UTF-8 with LF. Returns `undefined` if the file is binary or
 * too large.
 */
function textOf({ content }: WorkFile): { text: string; saved: string } | undefined {
  if (content.length > MAX_TEXT_BYTES * 2) return undefined;
  const { text, encoding, bom, crlf } = decodeText(content);
  const saved = [encoding !== "utf-8" && encoding.toUpperCase(), bom && "BOM", crlf && "CRLF"]
    .filter(Boolean)
    .join(", ");
  return text.includes("\0") ? undefined : { text, saved };
}

/** The open file, and the problems of all files. */
export function EditorPane({ path, diagnostics, isFresh }: Props) {
  const store = useStore();
  const { work, jump } = store.state;
  const file = path === undefined ? undefined : work.files.get(path);
  const decoded = useMemo(() => file && textOf(file), [file]);
  const own = useMemo(() => diagnostics?.filter((each) => each.path === path), [diagnostics, path]);
  const vocabulary = useAnswer(() => ask(work, "vocabulary"), []).value;
  const problems = useMemo(() => <Problems diagnostics={diagnostics} path={path} />, [diagnostics, path]);
  const cut = (path?.lastIndexOf("/") ?? 0) + 1;
  return (
    <section class="pane editor" aria-label="Editor">
      <div class="pane-head">
        <h2 class="crumbs" title={path}>
          <span class="crumb-folders">{path?.slice(0, cut)}</span>
          <span>{path?.slice(cut) ?? "Editor"}</span>
        </h2>
        {decoded?.saved && <Badge tone="warn">{decoded.saved}: an edit saves it as UTF-8, LF</Badge>}
        {path && decoded && <span class="hint">{languageOf(path, decoded.text).name}</span>}
      </div>
      {path && file && decoded ? (
        <Code
          path={path}
          label={`Contents of ${path}`}
          text={decoded.text}
          onChange={(text) => store.setFiles(new Map(store.state.work.files).set(path, fileOf(text, file.mode)))}
          complete={(context) => (vocabulary ? completeFile(context, path, vocabulary) : null)}
          extensions={EXTENSIONS}
          diagnostics={isFresh ? own : undefined}
          jump={jump}
        />
      ) : file ? (
        <Empty icon="box" title={path?.endsWith(".wasm") ? "A WebAssembly module" : "This file cannot be edited here"}>
          <p>It has {count(file.content.length, "byte")}. Hooks can use it, and links and zips include it unchanged.</p>
        </Empty>
      ) : (
        <Empty icon="file" title="No file is open">
          <p>Add a SKILL.md, choose an example, or drop a folder on the page.</p>
        </Empty>
      )}
      {problems}
    </section>
  );
}
