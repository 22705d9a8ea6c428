import { isInside } from "../../files/paths.js";
import { clip, type Notes } from "../notes.js";

/** The home folder of every run. It starts empty. */
export const HOME = "/home/sandbox";

/** The temporary folder of every run. It starts empty. */
export const TEMP = "/tmp";

/** The path of Python's standard library inside its module, and the path that tracebacks search for its source. */
const PYTHON_LIBRARY = /^\/(usr\/local\/lib|wlr)\//;

const GRANT = "Grant it the workspace under [[sandbox.grants]] in skillrig.toml.";
const KEEP = "Store persistent data in CLAUDE_PLUGIN_DATA.";
const MAX_SOUGHT = 256;

/** Warns if a run tries to access files that a subprocess could access and the sandbox does not provide. */
export class Reach {
  #soughtInTemp = new Set<string>();

  constructor(
    private readonly notes: Notes,
    private readonly workspace: string,
  ) {}

  /** Called when the run looked for a path outside its mounts and found nothing, or listed a folder there. */
  sought(path: string): void {
    if (PYTHON_LIBRARY.test(path)) return;
    if (isInside(this.workspace, path)) {
      this.notes.warn(
        "workspace",
        `It tried to access ${clip(path)} in the workspace, which the sandbox hides. ${GRANT}`,
      );
    } else if (isInside(HOME, path)) {
      this.notes.warn(
        "home",
        `It tried to access ~${clip(path.slice(HOME.length))}, but each run has a new home folder. ${KEEP}`,
      );
    } else if (!isInside(TEMP, path)) {
      this.notes.warn("outside", `It tried to access ${clip(path)}, which is outside the sandbox.`);
    } else if (this.#soughtInTemp.size < MAX_SOUGHT) this.#soughtInTemp.add(path);
  }

  /** Called when the run created a file or folder that is discarded when the run ends. */
  made(path: string, isFolder: boolean): void {
    if (isInside(this.workspace, path) || !isInside(TEMP, path)) this.sought(path);
    else if (isFolder) this.#soughtInTemp.delete(path);
  }

  /** Called when the run removed a path. A temporary file that the run creates and removes needs no warning. */
  removed(path: string): void {
    this.#soughtInTemp.delete(path);
  }

  /** Called when the run tried to change a read-only path. */
  refused(path: string): void {
    const fix = isInside(this.workspace, path) ? `${KEEP} Or grant it workspace = "write".` : KEEP;
    this.notes.warn("read-only", `It tried to change ${clip(path)}, which is read-only in the sandbox. ${fix}`);
  }

  /** Called when the run has ended. */
  finish(): void {
    const [path] = this.#soughtInTemp;
    if (path) this.notes.warn("temp", `It tried to access ${clip(path)}, but each run has a new ${TEMP}. ${KEEP}`);
  }
}
