import type { FileSystem } from "../../files/file-system.js";
import { isFile } from "../../files/paths.js";
import type { Language } from "../command-line/commands.js";

/** Something that a program refers to and the sandbox does not have. */
export interface Gap {
  kind: "program" | "module" | "network";
  /** The name as it appears in a run record's `missing`: `git`, `child_process`, `requests`. */
  name: string;
  /** The file that refers to it. This is absent if the reference is in the hook's declaration. */
  path?: string;
  line?: number;
}

/** Source code to analyse. Code that is part of a command line has no path. */
export interface Listing {
  text: string;
  path?: string;
  /** Returns the file and line to report for an offset in the text. */
  placeOf(offset: number): Pick<Gap, "path" | "line">;
}

/** The state of one static analysis of a program and the files that it imports. */
export interface Survey {
  fs: FileSystem;
  cwd: string;
  env: Readonly<Record<string, string>>;
  /** The folders that the program may read, such as its skill's folder. */
  folders: readonly string[];
  hasUrls: boolean;
  interpreters: Set<Language>;
  /** The paths of WASI modules. */
  modules: Set<string>;
  /** The shell functions that any of the program's files define. One file may call what another defines. */
  functions: Set<string>;
  gaps: Gap[];
  /** Analyses the program that a command would start. */
  command(argv: readonly string[], place: Pick<Gap, "path" | "line">): void;
  /** Analyses a file, unless it was already analysed. */
  file(language: Language, path: string): void;
}

/** Returns the first of the paths that is a file. */
export function firstFile({ fs }: Survey, paths: readonly string[]): string | undefined {
  return paths.find((path) => isFile(fs, path));
}
