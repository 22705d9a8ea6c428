import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import type { Language } from "../command-line/commands.js";

/** Something that a program names and the sandbox lacks. */
export interface Gap {
  kind: "program" | "module" | "network";
  /** As a run's `missing` would have it: `git`, `child_process`, `requests`. */
  name: string;
  /** The file that names it, unless the declaration itself does. */
  path?: string;
  line?: number;
}

/** Code to look through. Code that stands in a command line has no path of its own. */
export interface Listing {
  text: string;
  path?: string;
  /** Where a place in the text is to be reported. */
  placeOf(offset: number): Pick<Gap, "path" | "line">;
}

/** One look through a program and the files that it brings in. */
export interface Survey {
  fs: FileSystem;
  cwd: string;
  env: Readonly<Record<string, string>>;
  /** The folders that the program came with. */
  folders: readonly string[];
  hasUrls: boolean;
  interpreters: Set<Language>;
  /** The paths of WASI modules. */
  modules: Set<string>;
  /** The shell functions of all its files. One file may call what another defines. */
  functions: Set<string>;
  gaps: Gap[];
  /** Looks at what a command would start. */
  command(argv: readonly string[], place: Pick<Gap, "path" | "line">): void;
  /** Looks through a file, once. */
  file(language: Language, path: string): void;
}

/** The first of the paths that is a file. */
export function firstFile({ fs }: Survey, paths: readonly string[]): string | undefined {
  return paths.find((path) => isFile(fs, path));
}
