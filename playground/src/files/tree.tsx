import { useEffect, useLayoutEffect, useMemo, useRef, useState } from "preact/hooks";
import type { Diagnostic } from "../../../src/base/diagnostic.js";
import { type Files, foldersOf } from "../../../src/work/work.js";
import { SEVERITY_TONES } from "../parts/basics.js";
import { Icon, type IconName } from "../parts/icon.js";
import { stepBy } from "../parts/menu.js";
import { childrenByFolder, type Row, rowsOf } from "./rows.js";

interface Props {
  files: Files;
  /** The file in the editor. */
  current: string | undefined;
  /** The file or folder that the buttons act on. */
  selected: string | undefined;
  diagnostics: readonly Diagnostic[] | undefined;
  onSelect(path: string): void;
  onOpen(path: string): void;
  onRename(): void;
  onDelete(): void;
}

/** With more files than this, folders start closed. */
const FEW = 30;

function iconOf({ path, isFolder }: Row): IconName {
  if (isFolder) return "chevron";
  if (/(^|\/)skill\.md$/i.test(path)) return "skill";
  return /\.wasm$/.test(path) ? "box" : /\.(sh|bash|py|[cm]?[jt]s)$/.test(path) ? "code" : "file";
}

/** The highest severity of the problems in each file, and in each folder's files. */
function worstSeverities(diagnostics: readonly Diagnostic[] = []) {
  const found = new Map<string, Diagnostic["severity"]>();
  for (const { path, severity } of diagnostics.filter((each) => each.severity !== "info")) {
    for (const entry of [...foldersOf(path), path]) if (found.get(entry) !== "error") found.set(entry, severity);
  }
  return found;
}

/** The file tree, which can be navigated with the arrow keys. */
export function Tree({ files, current, selected, diagnostics, onSelect, onOpen, onRename, onDelete }: Props) {
  const tree = useRef<HTMLDivElement>(null);
  const [toggled, setToggled] = useState<ReadonlyMap<string, boolean>>(new Map());
  const setOpen = (folders: string[], open: boolean) =>
    setToggled((now) => new Map([...now, ...folders.map((folder) => [folder, open] as const)]));
  const isOpen = (folder: string) => toggled.get(folder) ?? files.size <= FEW;
  const names = useMemo(() => [...files.keys()].join("\n"), [files]);
  const children = useMemo(() => childrenByFolder(files), [names]);
  const rows = useMemo(() => rowsOf(children, isOpen), [children, toggled]);
  const problems = useMemo(() => worstSeverities(diagnostics), [diagnostics]);
  const at = Math.max(
    0,
    rows.findIndex(({ path }) => path === selected),
  );
  const row = rows[at];

  useLayoutEffect(() => setOpen(foldersOf(current ?? ""), true), [current]);
  useEffect(() => void tree.current?.children[at]?.scrollIntoView({ block: "nearest" }), [row?.path]);

  const activate = ({ path, isFolder }: Row) => {
    onSelect(path);
    if (isFolder) setOpen([path], !isOpen(path));
    else onOpen(path);
  };
  const onKeyDown = (event: KeyboardEvent) => {
    if (!row || event.ctrlKey || event.metaKey || event.altKey) return;
    const { key } = event;
    const isExpanded = row.isFolder && isOpen(row.path);
    const target = rows[stepBy(key, at, rows.length) ?? -1];
    if (target) onSelect(target.path);
    else if (key === "Enter" || key === " ") activate(row);
    else if (key === "ArrowRight" && isExpanded) onSelect(rows[at + 1]?.path ?? row.path);
    else if (key === "ArrowRight") setOpen([row.path], true);
    else if (key === "ArrowLeft" && isExpanded) setOpen([row.path], false);
    else if (key === "ArrowLeft") onSelect(row.parent ?? row.path);
    else if (key === "F2") onRename();
    else if (key === "Delete" || key === "Backspace") onDelete();
    else return;
    event.preventDefault();
  };
  const onClick = ({ target }: MouseEvent) => {
    const clicked = rows[Number((target as Element).closest("[role=treeitem]")?.id.replace("row-", ""))];
    if (clicked) activate(clicked);
  };

  // Typing in the editor renders the page again. That must not render a row again for each of thousands of files.
  const lines = useMemo(
    () =>
      rows.map((each, index) => {
        const { path, label, depth, isFolder } = each;
        const problem = isFolder && isOpen(path) ? undefined : problems.get(path);
        return (
          // biome-ignore lint/a11y/useFocusableInteractive: the tree keeps the focus, and names its active row.
          <div
            role="treeitem"
            key={path}
            id={`row-${index}`}
            class={path === current ? "row current" : "row"}
            title={path}
            aria-level={depth + 1}
            aria-selected={index === at}
            aria-expanded={isFolder ? isOpen(path) : undefined}
            style={{ "--depth": depth }}
          >
            <Icon name={iconOf(each)} />
            <span class="row-name">{label}</span>
            {problem && <span class={`dot ${SEVERITY_TONES[problem]}`} role="img" aria-label={`has ${problem}s`} />}
          </div>
        );
      }),
    [rows, problems, at, current],
  );
  return (
    <div
      ref={tree}
      class="tree"
      role="tree"
      aria-label="Files"
      tabIndex={0}
      aria-activedescendant={`row-${at}`}
      onKeyDown={onKeyDown}
      onClick={onClick}
    >
      {lines}
    </div>
  );
}
