import type { FileSystem } from "./file-system.js";
import { decodeText } from "./text.js";
import { writeAtomically } from "./write-atomically.js";

/**
 * Edits the text in a file's bytes. Its line endings and a UTF-8 byte-order mark are kept. Any other encoding is
 * converted to UTF-8. Returns the text to write, or `undefined` if the edit changes nothing.
 */
export function editedText(bytes: Uint8Array, edit: (text: string) => string): string | undefined {
  const { text, bom, crlf, encoding } = decodeText(bytes);
  const edited = edit(text);
  if (edited === text) return undefined;
  return (bom && encoding === "utf-8" ? "\uFEFF" : "") + (crlf ? edited.replaceAll("\n", "\r\n") : edited);
}

/** Edits or creates a user's text file atomically, as `editedText` describes. Returns whether the file changed. */
export function editText(fs: FileSystem, path: string, edit: (text: string) => string): boolean {
  const edited = editedText(fs.stat(path) ? fs.readFile(path) : new Uint8Array(), edit);
  if (edited !== undefined) writeAtomically(fs, path, edited);
  return edited !== undefined;
}
