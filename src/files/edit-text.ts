import type { FileSystem } from "./file-system.js";
import { decodeText } from "./text.js";
import { writeAtomically } from "./write-atomically.js";

/**
 * Changes a user's text file, or makes it, atomically. Its line ends and a UTF-8 byte-order mark stay, and any other
 * encoding becomes UTF-8. Gives whether there was a change.
 */
export function editText(fs: FileSystem, path: string, edit: (text: string) => string): boolean {
  const { text, bom, crlf, encoding } = decodeText(fs.stat(path) ? fs.readFile(path) : new Uint8Array());
  const edited = edit(text);
  if (edited === text) return false;
  writeAtomically(
    fs,
    path,
    (bom && encoding === "utf-8" ? "\uFEFF" : "") + (crlf ? edited.replaceAll("\n", "\r\n") : edited),
  );
  return true;
}
