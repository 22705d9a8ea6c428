import type { FileSystem } from "./file-system.js";
import { decodeText } from "./text.js";
import { writeAtomically } from "./write-atomically.js";

/**
 * Edits or creates a user's text file atomically. Its line endings and a UTF-8 byte-order mark are kept. Any other
 * encoding is converted to UTF-8. Returns whether the file changed.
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
