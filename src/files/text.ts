import type { Diagnostic, Reading } from "../base/diagnostic.js";
import { messageOf } from "../base/errors.js";
import type { FileSystem } from "./file-system.js";

/** The largest text file that is read: a SKILL.md, a config file or a manifest. */
export const MAX_TEXT_BYTES = 1024 * 1024;

/** How a text file was saved. */
type Encoding = "utf-8" | "utf-16le" | "utf-16be" | "windows-1252";

/** A file's text with LF line endings and no byte-order mark, and the form that the file had. */
export interface DecodedText {
  text: string;
  encoding: Encoding;
  bom: boolean;
  crlf: boolean;
}

const strictUtf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

// Node 20's TextDecoder reads windows-1252 as Latin-1, so the 32 bytes that differ are spelled out.
const WINDOWS_1252 = "€\u0081‚ƒ„…†‡ˆ‰Š‹Œ\u008DŽ\u008F\u0090‘’“”•–—˜™š›œ\u009DžŸ";

function utf16Order([a, b, c, d]: Uint8Array): Encoding | undefined {
  if ((a === 0xff && b === 0xfe) || (a && b === 0 && c && d === 0)) return "utf-16le";
  if ((a === 0xfe && b === 0xff) || (a === 0 && b && c === 0 && d)) return "utf-16be";
  return undefined;
}

const UTF8_SEQUENCE = /[\xC2-\xDF][\x80-\xBF]|[\xE0-\xEF][\x80-\xBF]{2}|[\xF0-\xF4][\x80-\xBF]{3}/g;
const lenientUtf8 = new TextDecoder("utf-8", { ignoreBOM: true });

/** Decodes bytes as Windows-1252. If the file is mostly UTF-8, only the invalid bytes are decoded that way. */
function decodeLegacy(bytes: Uint8Array): string {
  const raw = Array.from(bytes, (byte) => String.fromCharCode(byte)).join("");
  const strays = raw.replace(UTF8_SEQUENCE, "").match(/[\x80-\xFF]/g)?.length ?? 0;
  const isMostlyUtf8 = (raw.match(UTF8_SEQUENCE)?.length ?? 0) >= strays;
  const pieces = new RegExp(`${isMostlyUtf8 ? UTF8_SEQUENCE.source : "^\\xEF\\xBB\\xBF"}|[\\x80-\\x9F]`, "g");
  return raw.replace(pieces, (piece, at: number) =>
    piece.length > 1
      ? lenientUtf8.decode(bytes.subarray(at, at + piece.length))
      : WINDOWS_1252.charAt(piece.charCodeAt(0) - 0x80),
  );
}

function decodeBytes(bytes: Uint8Array): [string, Encoding] {
  const wide = utf16Order(bytes);
  if (wide) return [new TextDecoder(wide, { ignoreBOM: true }).decode(bytes), wide];
  try {
    return [strictUtf8.decode(bytes), "utf-8"];
  } catch {
    return [decodeLegacy(bytes), "windows-1252"];
  }
}

/** Decodes a text file as editors save it. Bytes that are not UTF-8 or UTF-16 are taken as Windows-1252. */
export function decodeText(bytes: Uint8Array): DecodedText {
  const [raw, encoding] = decodeBytes(bytes);
  const bom = raw.startsWith("\uFEFF");
  const text = bom ? raw.replace(/^\uFEFF+/, "") : raw;
  const crlf = text.includes("\r");
  return { text: crlf ? text.replace(/\r\n?/g, "\n") : text, encoding, bom, crlf };
}

function describeDecoding({ text, encoding, bom, crlf }: DecodedText, path: string): Diagnostic[] {
  const hint = "Save it as UTF-8 with LF line ends and no byte-order mark, which every agent reads.";
  const notes: Diagnostic[] = [];
  const note = (severity: Diagnostic["severity"], message: string, line = 1) =>
    notes.push({ severity, code: "encoding", message, path, line, hint });
  if (encoding === "windows-1252") {
    const line = lineFinder(text)(Math.max(0, text.search(/[^\0-\x7f]/)));
    note("warning", "The file is not UTF-8, and was read as Windows-1252.", line);
  } else if (encoding !== "utf-8") note("warning", "The file was read as UTF-16.");
  else if (bom) note("warning", "The file starts with a byte-order mark, which was skipped.");
  if (crlf) note("info", "Lines end in CR or CRLF, and were read as ending in LF.");
  return notes;
}

/**
 * Reads a user's text file, and never throws. Set `isRegular` if the folder listing shows that it is a regular file.
 */
export function readText(fs: FileSystem, path: string, isRegular = false): Reading<string> {
  const refuse = (code: Diagnostic["code"], message: string, hint: string): Reading<string> => ({
    value: undefined,
    diagnostics: [{ severity: "error", code, message, path, hint }],
  });
  const decode = (bytes: Uint8Array) => {
    const decoded = decodeText(bytes);
    return { value: decoded.text, diagnostics: describeDecoding(decoded, path) };
  };
  try {
    const start = isRegular ? fs.peekFile?.(path, MAX_TEXT_BYTES + 1) : undefined;
    if (start && start.length <= MAX_TEXT_BYTES) return decode(start);
    const stat = fs.stat(path);
    if (!stat) return refuse("unreadable", "There is no such file.", "Check the path, and the target of any link.");
    if (stat.kind !== "file") return refuse("unreadable", "This is not a regular file.", "Put a text file there.");
    if (stat.size > MAX_TEXT_BYTES) {
      return refuse(
        "too-large",
        `The file has ${stat.size} bytes; the limit is 1 MiB.`,
        "Split it into smaller files.",
      );
    }
    return decode(fs.readFile(path));
  } catch (error) {
    return refuse("unreadable", `The file cannot be read: ${messageOf(error)}.`, "Check its permissions.");
  }
}

/** Makes a function from an offset in `text` to its line, counted from 1. */
export function lineFinder(text: string): (offset: number) => number {
  let starts: number[] | undefined;
  return (offset) => {
    if (!starts) {
      starts = [0];
      for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
    }
    let [low, high] = [0, starts.length];
    while (high - low > 1) {
      const middle = (low + high) >> 1;
      if ((starts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return low + 1;
  };
}
