import { isProgram, systemProgram } from "../command-line/commands.js";
import { type Entry, HostEntry } from "../files/entry.js";
import { type Bytes, decode } from "../system/bytes.js";
import { findPath, type Inherited } from "../system/system.js";

/** Where programs are looked for if `PATH` is not set. */
export const DEFAULT_PATH = "/usr/bin:/bin";

/** Whether a file can be started. Modes get lost when a skill is copied, so a file of the host's needs no run bit. */
export function isRunnable(entry: Entry | undefined): boolean {
  return entry?.kind === "file" && (entry instanceof HostEntry || (entry.mode & 0o100) !== 0);
}

/** The files that a command name stands for. Finding none is a named gap, unless the search is `quiet`. */
export function* searchPath(place: Omit<Inherited, "env">, path: Bytes, name: Bytes, quiet = false): Generator<Bytes> {
  let found = false;
  for (const folder of name ? path.split(":") : []) {
    const file = `${folder.replace(/(?<=.)\/$/, "") || "."}/${name}`;
    const isOurs = /^(\/usr)?\/bin\/?$/.test(folder);
    if (isOurs ? !isProgram(name) : systemProgram(file) || !isRunnable(findPath(place, file, true, true))) continue;
    found = true;
    yield file;
  }
  if (name && !found && !quiet && !isProgram(name)) place.system.run.notes.lack(decode(name));
}
