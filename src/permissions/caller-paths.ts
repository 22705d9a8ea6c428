// A caller may run on another machine and another system. This file works out what its paths mean.
import { isInside } from "../files/paths.js";

/** The folders that a rule's paths start from. */
export interface RulePlace {
  workspace: string;
  home?: string | undefined;
}

/** What a payload says about where its agent works. */
export interface CallerHints {
  /** The agent's current folder. Relative paths in the call start from it. */
  cwd?: unknown;
  /** Claude Code's transcript. Its path shows the agent's home folder and project folder. */
  transcript_path?: unknown;
}

/** The folders that a rule's `~` or project may stand for. */
export interface Candidates {
  folders: string[];
  /** Set if it may also be a folder that nothing in the call names. */
  open: boolean;
}

const MAX_PATH_LENGTH = 4096;
const MAX_PATH_DEPTH = 128;

/** Whether a path is longer or deeper than that of any real file. It is then never allowed, and always denied. */
export const isTooLong = (path: string) => path.length > MAX_PATH_LENGTH || path.split("/").length > MAX_PATH_DEPTH;

const USUAL_HOME = /^(\/root|((\/mnt)?\/[a-z]|\/var|\/usr)?\/(home|users)\/[^/]+)(?=\/|$)/i;
/** Matches an absolute path that was on a Windows drive. */
export const ON_DRIVE = /^\/[a-z]\//;
const TRANSCRIPT = /^(?:(.*)\/\.claude|.*)\/projects\/([^/]+)\/[^/]+(?:\/subagents\/[^/]+)?\.jsonl$/;

/** Whether a path is absolute in the Windows manner. */
export const isWindowsPath = (path: string) => /^([a-z]:([\\/]|$)|\\\\)/i.test(path);

/** A path made absolute and normal. `C:\dev` becomes `/c/dev`, as in Claude Code's rules and in Git Bash. */
export function absolutePath(folder: string, typed: string, home?: string): string {
  const path = typed
    .replace(/^~(?=[\\/]|$)/, (tilde) => home ?? tilde)
    .replaceAll("\\", "/")
    .replace(/^(?:\/\/[?.]\/|\/)?([a-z]):(?=\/|$)/i, (_drive, letter: string) => `/${letter.toLowerCase()}`);
  const names: string[] = [];
  for (const name of (path.startsWith("/") ? path : `${absolutePath("/", folder || "/")}/${path}`).split("/")) {
    if (name === "..") names.pop();
    else if (name && name !== ".") names.push(name);
  }
  return `/${names.join("/")}`;
}

/** The caller's current folder, which is the workspace if the call names none. */
export function currentFolder({ cwd }: CallerHints, { workspace, home }: RulePlace): string {
  return absolutePath(workspace, typeof cwd === "string" ? cwd : "", home);
}

/** One spelling for all names that a disk which ignores case would take for the same file. */
export const foldCase = (text: string) => text.normalize("NFC").toLowerCase();

function withParents(folder: string): string[] {
  const names = folder.split("/");
  return names.map((_name, at) => names.slice(0, at + 1).join("/") || "/");
}

/** Where a caller may have its project and its home. Every path in it has been through `foldCase`. */
export class CallerFolders {
  readonly cwd: string;
  /** The home folder that a `~` in the call most likely means. */
  readonly home: string;
  readonly #homes: string[];
  readonly #projects: string[];
  readonly #knowsProject: boolean;
  readonly #knowsHome: boolean;

  constructor(hints: CallerHints, place: RulePlace) {
    const folded = (path: string) => foldCase(absolutePath(place.workspace, path));
    const workspace = folded(".");
    const cwd = foldCase(currentFolder(hints, place));
    const transcript = typeof hints.transcript_path === "string" ? folded(hints.transcript_path) : "";
    const [, transcriptHome, projectName] = (!isTooLong(transcript) && TRANSCRIPT.exec(transcript)) || [];
    const isLocal = isInside(workspace, cwd);
    const ownHome = place.home && folded(place.home);
    const home = transcriptHome ?? (isLocal ? ownHome : undefined) ?? USUAL_HOME.exec(cwd)?.[0];

    // Claude Code names a transcript's folder after the project, with a hyphen for each other character.
    const letters = (path: string) => path.replace(/[^a-z\d]+/g, "-").replace(/^-/, "");
    const above = isTooLong(cwd) ? [] : withParents(cwd);
    const named = projectName ? above.filter((folder) => letters(folder) === letters(projectName)) : [];
    // Otherwise the project is the current folder or one above it, but hardly the home folder or one above that.
    const guessed = above.filter((folder) => (isLocal ? isInside(workspace, folder) : !isInside(folder, home ?? "/")));

    this.cwd = cwd;
    this.home = home ?? ownHome ?? "/~";
    this.#knowsHome = home !== undefined;
    this.#knowsProject = isLocal || named.length > 0;
    this.#homes = [this.home, ...(ownHome ? [ownHome] : []), ...(this.#knowsHome || isLocal ? [] : above)];
    this.#projects = [...new Set([workspace, cwd, ...(named.length > 0 ? named : guessed)])];
  }

  /** What the project folder may be, as far as it matters for this file. */
  projectsFor(file: string): Candidates {
    const folders = this.#projects;
    const knowsProject = this.#knowsProject && ON_DRIVE.test(file) === ON_DRIVE.test(this.cwd);
    return { folders, open: !knowsProject && !folders.some((folder) => isInside(folder, file)) };
  }

  /** What the home folder may be, as far as it matters for this file. */
  homesFor(file: string): Candidates {
    const usual = USUAL_HOME.exec(file)?.[0];
    return {
      folders: usual ? [...this.#homes, usual] : this.#homes,
      open: !this.#knowsHome && !usual && !isInside(this.cwd, file),
    };
  }
}
