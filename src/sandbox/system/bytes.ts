// The shell and its programs hold all data as byte strings: JavaScript strings with one character for each byte.
import { fromLatin1, toBytes, toLatin1, toText } from "../encoding.js";

/** A byte string. Every character is in the range 0 to 255. */
export type Bytes = string;

const NOT_ASCII = /[\u0080-\uffff]/;

/** Whether a string has only ASCII, so that it is the same as text and as bytes. */
export const isAscii = (value: string): boolean => !NOT_ASCII.test(value);

/** Text as UTF-8. */
export const encode = (text: string): Bytes => (isAscii(text) ? text : toLatin1(toBytes(text)));

/** UTF-8 as text. An invalid byte becomes U+FFFD. */
export const decode = (bytes: Bytes): string => (isAscii(bytes) ? bytes : toText(fromLatin1(bytes)));

/** The size of the UTF-8 character that starts at an offset. An invalid byte is a character of size 1. */
export function charSize(bytes: Bytes, at: number): number {
  const first = bytes.charCodeAt(at);
  if (!(first >= 0xc2 && first <= 0xf4)) return 1;
  const size = first < 0xe0 ? 2 : first < 0xf0 ? 3 : 4;
  const second = bytes.charCodeAt(at + 1);
  const lowest = first === 0xe0 ? 0xa0 : first === 0xf0 ? 0x90 : 0x80;
  const highest = first === 0xed ? 0x9f : first === 0xf4 ? 0x8f : 0xbf;
  if (!(second >= lowest && second <= highest)) return 1;
  for (let next = 2; next < size; next++) if ((bytes.charCodeAt(at + next) & 0xc0) !== 0x80) return 1;
  return size;
}

/** The code point of the UTF-8 character at an offset, or the value of the byte if it is invalid. */
export function codePointAt(bytes: Bytes, at: number): number {
  const size = charSize(bytes, at);
  if (size === 1) return bytes.charCodeAt(at);
  let point = bytes.charCodeAt(at) & (0xff >> (size + 1));
  for (let next = 1; next < size; next++) point = (point << 6) | (bytes.charCodeAt(at + next) & 0x3f);
  return point;
}

/** A code point as UTF-8. As in C, surrogates and values up to 2^31 are encoded too. */
export function fromCodePoint(point: number): Bytes {
  if (point < 0x80) return String.fromCharCode(point);
  let tail = "";
  let rest = point;
  let room = 0x3f;
  do {
    tail = String.fromCharCode(0x80 | (rest & 0x3f)) + tail;
    rest >>>= 6;
    room >>= 1;
  } while (rest > room);
  return String.fromCharCode(((~room << 1) & 0xff) | rest) + tail;
}

/** The number of characters. */
export function charCount(bytes: Bytes, utf8: boolean): number {
  if (!utf8 || isAscii(bytes)) return bytes.length;
  let count = 0;
  for (let at = 0; at < bytes.length; at += charSize(bytes, at)) count++;
  return count;
}

/** A part of a byte string, by character positions that are not negative. */
export function sliceChars(bytes: Bytes, start: number, end: number, utf8: boolean): Bytes {
  if (!utf8 || isAscii(bytes)) return bytes.slice(start, end);
  let from = 0;
  for (let count = 0; count < start && from < bytes.length; count++) from += charSize(bytes, from);
  let to = from;
  for (let count = start; count < end && to < bytes.length; count++) to += charSize(bytes, to);
  return bytes.slice(from, to);
}

/** Changes the case of each character, as `towupper` and `towlower` do: one character never becomes two. */
export function changeCase(bytes: Bytes, to: "upper" | "lower", utf8: boolean): Bytes {
  const change = (text: string) => (to === "upper" ? text.toUpperCase() : text.toLowerCase());
  if (isAscii(bytes)) return change(bytes);
  return bytes.replace(utf8 ? /[A-Za-z]+|[\xc2-\xf4][\x80-\xbf]+/g : /[A-Za-z]+/g, (part) => {
    if (part < "\x80") return change(part);
    const size = charSize(part, 0);
    const [changed = "", more] = size > 1 ? change(String.fromCodePoint(codePointAt(part, 0))) : "";
    return changed && !more ? fromCodePoint(changed.codePointAt(0) ?? 0) + part.slice(size) : part;
  });
}

/** Whether the locale variables select UTF-8. Any other locale is treated as C. */
export function isUtf8Locale(variable: (name: string) => Bytes | undefined): boolean {
  return /\.utf-?8/i.test(variable("LC_ALL") || variable("LC_CTYPE") || variable("LANG") || "");
}
