import type { Entry } from "../../files/entry.js";
import type { Bytes } from "../../system/bytes.js";

/** Gives a file's new mode from its old one. */
type ModeChange = (mode: number, isFolder: boolean) => number;

const BITS: Record<string, number> = {
  u: 0o4700,
  g: 0o2070,
  o: 0o1007,
  a: 0o7777,
  r: 0o444,
  w: 0o222,
  x: 0o111,
  s: 0o6000,
  t: 0o1000,
};
const CLAUSE = /^(?:[ugoa]*(?:[-+=](?:[ugo]|[rwxXst]*))+|[-+=]0*[0-7]{1,4})$/;
const SET_ID = 0o6000;

const bitsOf = (letters: string) => [...letters].reduce((bits, letter) => bits | (BITS[letter] ?? 0), 0);

function applyClause(clause: Bytes, before: number, isFolder: boolean, umask: number): number {
  const who = /\d/.test(clause) ? 0o7777 : bitsOf(/^[ugoa]*/.exec(clause)?.[0] ?? "");
  let mode = before;
  for (const [, operator, letters = ""] of clause.matchAll(/([-+=])(\w*)/g)) {
    const isOctal = /\d/.test(letters);
    const copied = letters ? "ogu".indexOf(letters) : -1;
    let bits = isOctal
      ? Number.parseInt(letters, 8)
      : copied < 0
        ? bitsOf(letters)
        : ((mode >> (3 * copied)) & 7) * 0o111;
    if (letters.includes("X") && (isFolder || mode & 0o111)) bits |= 0o111;
    bits &= who || ~umask;
    // A folder keeps its set-ID bits unless the change names them.
    const cleared = (who || 0o7777) & ~(isFolder && !isOctal ? SET_ID : 0);
    mode = operator === "-" ? mode & ~bits : bits | (operator === "+" ? mode : mode & ~cleared);
  }
  return mode;
}

/** Reads a mode as `chmod` takes it, such as `644` or `u+x,go-w`. */
export function parseMode(text: Bytes, umask: number): ModeChange | undefined {
  if (/^0*[0-7]{1,4}$/.test(text)) {
    return (mode, isFolder) => Number.parseInt(text, 8) | (isFolder && text.length < 5 ? mode & SET_ID : 0);
  }
  const clauses = text.split(",");
  if (!clauses.every((clause) => CLAUSE.test(clause))) return undefined;
  return (mode, isFolder) => clauses.reduce((each, clause) => applyClause(clause, each, isFolder, umask), mode);
}

/** The letter that stands for each kind of file in `find -type`. */
export const KIND_LETTERS = { file: "f", directory: "d", symlink: "l", other: "c" };

/** A kind and a mode as `ls -l` shows them, such as `-rw-r--r--`. */
export function modeText({ kind, mode }: Pick<Entry, "kind" | "mode">): string {
  const triple = (shift: number, letters: string) => {
    const [bits, special] = [mode >> (3 * shift), (mode >> (9 + shift)) & 1];
    return (bits & 4 ? "r" : "-") + (bits & 2 ? "w" : "-") + letters[(bits & 1) + 2 * special];
  };
  return KIND_LETTERS[kind].replace("f", "-") + triple(2, "-xSs") + triple(1, "-xSs") + triple(0, "-xTt");
}
