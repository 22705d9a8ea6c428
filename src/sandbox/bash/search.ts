import { isProgram, systemProgram } from "../command-line/commands.js";
import { type Bytes, decode } from "../system/bytes.js";
import { findPath, type Inherited } from "../system/system.js";

/** Where programs are looked for if `PATH` is not set. */
export const DEFAULT_PATH = "/usr/bin:/bin";

/** The files that a command name stands for. Finding none is a named gap, unless the search is `quiet`. */
export function* searchPath(place: Omit<Inherited, "env">, path: Bytes, name: Bytes, quiet = false): Generator<Bytes> {
  let found = false;
  for (const folder of name ? path.split(":") : []) {
    const file = `${folder.replace(/(?<=.)\/$/, "") || "."}/${name}`;
    const isOurs = /^(\/usr)?\/bin\/?$/.test(folder);
    if (isOurs ? !isProgram(name) : systemProgram(file) || findPath(place, file, true, true)?.kind !== "file") continue;
    found = true;
    yield file;
  }
  if (name && !found && !quiet && !isProgram(name)) place.system.run.notes.lack(decode(name));
}
