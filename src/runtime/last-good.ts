// A reload never drops a guard because its file is now broken, empty or briefly gone. It loads once from the files as
// they are; if that loses something, it loads again with the last good version of each such file.
import { dirname } from "pathe";
import type { Diagnostic } from "../base/diagnostic.js";
import type { FileSystem } from "../files/file-system.js";
import { overlay } from "../files/overlay.js";
import { decodeText, readText } from "../files/text.js";
import { skillsWithRules } from "../skills/tool-gate.js";
import { PROVENANCE_FILE } from "../skills/trust/directory-hash.js";
import { noticeOf } from "./lapses/load-lapses.js";
import { type Snapshot, withNotices } from "./snapshot.js";

/** How long a file that holds guards may be gone before it counts as deleted. */
export const MISSING_GRACE_MS = 3000;

/** The files other than skills that decide which guards load. */
const DOCUMENT = /\.(json|toml|ya?ml)$|\/AGENT\.md$/i;

/** How one reload treats files that are empty or gone. */
export interface ReloadOptions {
  /** Files that the caller has just written. They count as they are, even if they are empty. */
  written?: readonly string[];
  /**
   * Set if something may still be changing the files. A whole folder that is gone then keeps its guards for 3 seconds,
   * as a single file always does.
   */
  unsettled?: boolean;
}

/** A snapshot, with what is needed to load it again. */
export interface Loaded {
  snapshot: Snapshot;
  documents: ReadonlyMap<string, Uint8Array>;
  /** The files whose version in use did not load whole. */
  broken: ReadonlySet<string>;
  /** For each file that is gone and still in use, when it was first found gone. */
  missingSince: ReadonlyMap<string, number>;
}

type Load = (files: FileSystem) => Snapshot;

function loadWith(fs: FileSystem, load: Load, replaced: ReadonlyMap<string, Uint8Array>): Loaded {
  const documents = new Map<string, Uint8Array>();
  const keep = (path: string, bytes: Uint8Array) => {
    if (DOCUMENT.test(path) && !path.endsWith(PROVENANCE_FILE)) documents.set(path, new Uint8Array(bytes));
  };
  const snapshot = load(overlay(fs, replaced, keep));
  return { snapshot, documents, broken: brokenFiles(snapshot), missingSince: new Map() };
}

/** How many working guards each file has. */
function guardsByFile({ hooks, skills }: Snapshot): Map<string, number> {
  const working = hooks.all.filter(
    ({ mode, dormant, handler }) => mode === "sync" && !dormant && handler.kind !== "invalid",
  );
  const paths = [
    ...working.map(({ origin }) => origin.path),
    ...[...skillsWithRules(skills).values()].map(({ path }) => path),
  ];
  return paths.reduce((counts, path) => counts.set(path, (counts.get(path) ?? 0) + 1), new Map<string, number>());
}

/** The files that did not load whole. A skill that is refused, and is no guard, is meant to go. */
function brokenFiles({ diagnostics, policy }: Snapshot): Set<string> {
  const isRefusal = ({ code }: Diagnostic) => ["scanner", "provenance", "outside-skill"].includes(code);
  const failed = diagnostics.filter((each) => each.severity === "error" && !isRefusal(each));
  return new Set([...failed, ...policy.loadLapses.filter(({ onlyTell }) => !onlyTell)].map(({ path }) => path));
}

const NOTES = {
  broken: ["The last version of this file that loaded is still in use.", "Fix the file and save it again."],
  empty: [
    "This file is empty, so its last version is still in use.",
    "To remove what it held, delete the file, or leave a comment or {} in it.",
  ],
  gone: ["This file is gone. Its last version stays in use for 3 seconds, in case it comes back.", undefined],
} as const;

/** Says for each earlier file why its last version must be kept, if it must. */
function damageFinder(
  fs: FileSystem,
  previous: Loaded,
  { snapshot, broken }: Loaded,
  { written = [], unsettled }: ReloadOptions,
) {
  const [before, after] = [guardsByFile(previous.snapshot), guardsByFile(snapshot)];
  const hasFewer = (path: string) => (after.get(path) ?? 0) < (before.get(path) ?? 0);
  const losesGuards = [...before.keys()].some(hasFewer);
  return (path: string, isDocument: boolean): keyof typeof NOTES | undefined => {
    if (written.includes(path)) return undefined;
    // A manifest or a list of plugins holds no guard itself, but guards depend on it.
    const matters = hasFewer(path) || previous.snapshot.configFiles.includes(path) || (isDocument && losesGuards);
    if (!matters && !broken.has(path)) return undefined;
    if (!fs.stat(path)) {
      const isRecent = Date.now() - (previous.missingSince.get(path) ?? Date.now()) < MISSING_GRACE_MS;
      const mayReturn = unsettled || previous.missingSince.has(path) || fs.stat(dirname(path));
      return matters && isRecent && mayReturn ? "gone" : undefined;
    }
    if (readText(fs, path).value?.trim() === "") return "empty";
    return broken.has(path) && (!previous.broken.has(path) || hasFewer(path)) ? "broken" : undefined;
  };
}

/** Loads a snapshot. On a reload, a file that was damaged since `previous` keeps its last good version. */
export function loadKeepingGuards(fs: FileSystem, load: Load, previous?: Loaded, options: ReloadOptions = {}): Loaded {
  const fresh = loadWith(fs, load, new Map());
  if (!previous) return fresh;
  const damageOf = damageFinder(fs, previous, fresh, options);
  const { skills, shadowed } = previous.snapshot.skills;
  const earlier = new Map<string, Uint8Array | string>(previous.documents);
  for (const { path, text, form } of [...skills, ...shadowed]) if (form !== "registered") earlier.set(path, text);

  const replaced = new Map<string, Uint8Array>();
  const missingSince = new Map<string, number>();
  const [diagnostics, notices]: [Diagnostic[], Diagnostic[]] = [[], []];
  const guarding = guardsByFile(previous.snapshot);
  for (const [path, content] of earlier) {
    const damage = damageOf(path, typeof content !== "string");
    const bytes = damage && (typeof content === "string" ? new TextEncoder().encode(content) : content);
    if (!damage || !bytes || decodeText(bytes).text.trim() === "") continue;
    replaced.set(path, bytes);
    const [message, hint] = NOTES[damage];
    const note: Diagnostic = { severity: "warning", code: "last-good", message, path, hint };
    const causes = fresh.snapshot.diagnostics.filter((each) => each.path === path);
    diagnostics.push(...causes, note);
    if (damage === "gone") missingSince.set(path, previous.missingSince.get(path) ?? Date.now());
    else if (
      guarding.has(path) ||
      previous.snapshot.configFiles.includes(path) ||
      fresh.snapshot.policy.loadLapses.some((each) => each.path === path)
    ) {
      const cause = causes.find(({ severity }) => severity === "error") ?? causes[0];
      notices.push(
        cause && damage === "broken" ? { ...cause, code: note.code, message: `${cause.message} ${message}` } : note,
      );
    }
  }
  if (replaced.size === 0) return fresh;
  const kept = loadWith(fs, load, replaced);
  const others = kept.snapshot.diagnostics.filter(({ path }) => !replaced.has(path));
  const snapshot = { ...withNotices(kept.snapshot, notices.map(noticeOf)), diagnostics: [...diagnostics, ...others] };
  return { ...kept, snapshot, missingSince };
}
