import { useLayoutEffect, useState } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { scaffoldSkill } from "../../../src/skills/scaffold.js";
import {
  fileOf,
  foldersOf,
  isWithin,
  limitError,
  moved,
  validateFiles,
  withNewFile,
  without,
} from "../../../src/work/work.js";
import { count, Field, IconButton } from "../parts/basics.js";
import { useStore } from "../parts/context.js";
import { Dialog } from "../parts/dialog.js";
import { Icon } from "../parts/icon.js";
import { pickFiles } from "../shell/opening.js";
import { Tree } from "./tree.js";

const SAVING = { saved: "Saved", pending: "Saving…", failed: "Not saved: download a zip" };

/** The initial content of a new file: a SKILL.md that loads, or a script that runs. */
function starterFor(path: string, root: string): string {
  const [name, folder = root] = path.split("/").reverse();
  if (name === "SKILL.md")
    return scaffoldSkill(/^[a-z\d][\w.-]{0,63}$/i.test(folder) ? folder : "my-skill", "claude-code").text;
  return path.endsWith(".sh") ? "#!/bin/sh\n" : "";
}

function PathField({ value, selects }: { value: string; selects: number }) {
  return (
    <Field label="Path" hint="Use a slash to create a folder">
      {(id) => (
        <input
          id={id}
          name="path"
          class="mono"
          defaultValue={value}
          autocomplete="off"
          autocapitalize="off"
          spellcheck={false}
          onFocus={({ currentTarget }) => currentTarget.setSelectionRange(selects, value.length)}
        />
      )}
    </Field>
  );
}

/** The file tree, with buttons to add, rename and delete files. */
export function FilesPane({ current, diagnostics }: { current?: string; diagnostics?: readonly Diagnostic[] }) {
  const store = useStore();
  const { work, saving } = store.state;
  const { files } = work;
  const [chosen, setChosen] = useState(current);
  const [dialog, setDialog] = useState<"add" | "rename">();
  useLayoutEffect(() => setChosen(current), [current]);
  const selected = chosen && [...files.keys()].some((path) => isWithin(chosen, path)) ? chosen : current;
  const folder = selected && files.has(selected) ? foldersOf(selected).at(-1) : selected;
  const prefix = folder ? `${folder}/` : "";
  const typedIn = (form: FormData) => String(form.get("path")).trim();

  const add = (form: FormData) => {
    const path = typedIn(form);
    store.setFiles(withNewFile(files, path, fileOf(starterFor(path, work.name))));
    store.open(path);
  };
  const rename = (form: FormData) => {
    if (!selected) return;
    const to = typedIn(form);
    store.setFiles(moved(files, selected, to));
    if (current && isWithin(selected, current)) store.setInputs({ file: to + current.slice(selected.length) });
    setChosen(to);
  };
  /**
   * Shows a notice whose Undo restores these files and keeps other changes. After an undo, the previous undo notice is
   * shown again.
   */
  const tellWithUndo = (title: string, lost: (path: string) => boolean) => {
    const old = [...files].filter(([path]) => lost(path));
    const { notice: before } = store.state;
    const undo = () => {
      try {
        store.setFiles(validateFiles(new Map([...store.state.work.files, ...old])));
        store.tell(before?.undo && before);
      } catch (error) {
        store.fail("That could not be undone.", error);
      }
    };
    store.tell({ tone: "info", title, ...(old.length > 0 && { undo, lasts: true }) });
  };
  const remove = () => {
    if (!selected) return;
    store.setFiles(without(files, selected));
    tellWithUndo(`Deleted ${selected}.`, (path) => isWithin(selected, path));
  };
  const upload = async (picked: File[]) => {
    try {
      const tooLarge = limitError(picked.map(({ size }) => size));
      if (tooLarge) throw tooLarge;
      const read = picked.map(
        async (file) => [prefix + file.name, fileOf(new Uint8Array(await file.arrayBuffer()))] as const,
      );
      const added = new Map(await Promise.all(read));
      store.setFiles(validateFiles(new Map([...store.state.work.files, ...added])));
      const verb = [...added.keys()].some((path) => files.has(path)) ? "Replaced or added" : "Added";
      tellWithUndo(`${verb} ${count(added.size, "file")} in ${folder ?? work.name}.`, (path) => added.has(path));
    } catch (error) {
      store.fail("Nothing was added.", error);
    }
  };

  const close = () => setDialog(undefined);
  return (
    <section class="pane files" aria-label="Folder">
      <div class="pane-head">
        <h2>Files</h2>
        <IconButton icon="plus" label="New file" onClick={() => setDialog("add")} />
        <IconButton
          icon="upload"
          label="Add files from the disk"
          onClick={() => pickFiles({ multiple: true }, upload)}
        />
        <IconButton icon="pencil" label="Rename" disabled={!selected} onClick={() => setDialog("rename")} />
        <IconButton icon="trash" label="Delete" disabled={!selected} onClick={remove} />
      </div>
      <p class="root" title={work.name}>
        <Icon name="folder" />
        <span class="row-name">{work.name}</span>
      </p>
      {files.size === 0 ? (
        <p class="tree hint padded">The folder is empty.</p>
      ) : (
        <Tree
          files={files}
          current={current}
          selected={selected}
          diagnostics={diagnostics}
          onSelect={setChosen}
          onOpen={(path) => store.open(path)}
          onRename={() => setDialog("rename")}
          onDelete={remove}
        />
      )}
      <p class={saving === "failed" ? "pane-foot unsaved" : "pane-foot"}>
        <span>{count(files.size, "file")}</span>
        <span title="Your work is kept in this browser.">{SAVING[saving]}</span>
      </p>
      {dialog === "add" && (
        <Dialog title="New file" action="Create" onSubmit={add} onClose={close}>
          <PathField value={files.size > 0 ? prefix : "SKILL.md"} selects={prefix.length} />
        </Dialog>
      )}
      {dialog === "rename" && selected && (
        <Dialog title="Rename or move" action="Rename" onSubmit={rename} onClose={close}>
          <PathField value={selected} selects={selected.lastIndexOf("/") + 1} />
        </Dialog>
      )}
    </section>
  );
}
