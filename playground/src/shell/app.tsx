import { useEffect, useLayoutEffect, useState } from "preact/hooks";
import type { Work } from "../../../src/work/work.js";
import { EditorPane } from "../editor/editor-pane.js";
import { ask } from "../engine/client.js";
import { FilesPane } from "../files/files-pane.js";
import { StoreContext, useStore } from "../parts/context.js";
import { Icon } from "../parts/icon.js";
import { useAnswer } from "../parts/use-answer.js";
import type { Store } from "../work/store.js";
import { Header } from "./header.js";
import { useDrop } from "./opening.js";
import { Results } from "./results.js";
import { Splitter } from "./splitter.js";
import { Toast } from "./toast.js";

/** A small screen shows one of these at a time. */
const PANES = [
  ["Files", "folder"],
  ["Editor", "code"],
  ["Results", "waterfall"],
] as const;

/** The file that was chosen, or else the first SKILL.md, config file or other file. */
function shownFile({ files, inputs }: Work): string | undefined {
  if (inputs.file !== undefined && files.has(inputs.file)) return inputs.file;
  const paths = [...files.keys()].sort();
  return (
    paths.find((path) => /(^|\/)skill\.md$/i.test(path)) ??
    paths.find((path) => /\.(toml|json)$/.test(path)) ??
    paths[0]
  );
}

function Workbench() {
  const { work, jump } = useStore().state;
  const [pane, setPane] = useState<(typeof PANES)[number][0]>("Results");
  const overview = useAnswer(() => ask(work, "overview"), [work.files]);
  const diagnostics = overview.value?.diagnostics;
  const path = shownFile(work);
  useLayoutEffect(() => jump && setPane("Editor"), [jump]);
  return (
    <>
      <main data-pane={pane}>
        <FilesPane current={path} diagnostics={diagnostics} />
        <EditorPane path={path} diagnostics={diagnostics} isFresh={overview.isFresh} />
        <Splitter />
        <Results answer={overview} onRun={() => setPane("Results")} />
      </main>
      <nav class="panes" aria-label="Panes">
        {PANES.map(([name, icon]) => (
          <button type="button" key={name} aria-pressed={name === pane} onClick={() => setPane(name)}>
            <Icon name={icon} />
            {name}
          </button>
        ))}
      </nav>
    </>
  );
}

/** The whole page. */
export function App({ store }: { store: Store }) {
  const [{ generation, work }, setState] = useState(store.state);
  useLayoutEffect(() => store.subscribe(() => setState(store.state)), [store]);
  useEffect(() => {
    document.title = `${work.name} · skillrig playground`;
  }, [work.name]);
  const isDropping = useDrop(store);
  return (
    <StoreContext.Provider value={store}>
      <Header />
      <Toast />
      <Workbench key={generation} />
      {isDropping && (
        <div class="drop">
          <Icon name="upload" />
          <strong>Drop a folder, a zip or a SKILL.md</strong>
          It replaces the open files. You can undo this.
        </div>
      )}
    </StoreContext.Provider>
  );
}
