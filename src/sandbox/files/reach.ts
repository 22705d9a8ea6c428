import { isInside } from "../../files/paths.js";
import { clip, type Notes } from "../notes.js";

/** The home folder of every run. It starts empty. */
export const HOME = "/home/sandbox";

/** The temporary folder of every run. It starts empty. */
export const TEMP = "/tmp";

/** Where Python keeps its library, inside its own module, and where its tracebacks look for that library's source. */
const PYTHON_LIBRARY = /^\/(usr\/local\/lib|wlr)\//;

const GRANT = "Grant it the workspace under [[sandbox.grants]] in skillrig.toml.";
const KEEP = "Keep what must last in CLAUDE_PLUGIN_DATA.";
const MAX_SOUGHT = 256;

/** Warns where a run reached for files that a subprocess would have had. */
export class Reach {
  #soughtInTemp = new Set<string>();

  constructor(
    private readonly notes: Notes,
    private readonly workspace: string,
  ) {}

  /** The run looked for a path outside its mounts and found nothing, or listed a folder there. */
  sought(path: string): void {
    if (PYTHON_LIBRARY.test(path)) return;
    if (isInside(this.workspace, path)) {
      this.notes.warn("workspace", `It reached for ${clip(path)} in the workspace, which the sandbox hides. ${GRANT}`);
    } else if (isInside(HOME, path)) {
      this.notes.warn("home", `It reached for ~${clip(path.slice(HOME.length))}, and each run's home is new. ${KEEP}`);
    } else if (!isInside(TEMP, path)) {
      this.notes.warn("outside", `It reached for ${clip(path)}, which is outside the sandbox.`);
    } else if (this.#soughtInTemp.size < MAX_SOUGHT) this.#soughtInTemp.add(path);
  }

  /** The run made something that will not outlast it. */
  made(path: string, isFolder: boolean): void {
    if (isInside(this.workspace, path) || !isInside(TEMP, path)) this.sought(path);
    else if (isFolder) this.#soughtInTemp.delete(path);
  }

  /** What a run makes and removes again in the temporary folder is its own business. */
  removed(path: string): void {
    this.#soughtInTemp.delete(path);
  }

  /** The run tried to change what it may only read. */
  refused(path: string): void {
    const mend = isInside(this.workspace, path) ? `${KEEP} Or grant it workspace = "write".` : KEEP;
    this.notes.warn("read-only", `It tried to change ${clip(path)}, which is read-only in the sandbox. ${mend}`);
  }

  /** The run is over. */
  finish(): void {
    const [path] = this.#soughtInTemp;
    if (path) this.notes.warn("temp", `It reached for ${clip(path)}, and each run's ${TEMP} is new. ${KEEP}`);
  }
}
