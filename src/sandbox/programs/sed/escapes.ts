import { Failure } from "../../system/errors.js";
import type { Piece } from "./script.js";

const ESCAPE = /\\(?:d(\d{1,3})|o([0-7]{1,3})|x([\da-fA-F]{1,2})|c(\\\\|.)|(.))/gs;
const CONTROLS = new Map(
  Object.entries({ a: "\x07", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", d: "d", o: "o", x: "x" }),
);

/** Replaces the escapes for bytes. Any other escape loses its backslash in a `text`, and keeps it elsewhere. */
export function unescaped(source: string, use: "text" | "regex" | "replacement"): string {
  return source.replace(ESCAPE, (typed, decimal, octal, hex, control, letter) => {
    if (letter) return CONTROLS.get(letter) ?? (use === "text" || letter === "\n" ? letter : typed);
    if (control === "\\") throw new Failure("recursive escaping after \\c not allowed");
    const code = control
      ? control.toUpperCase().charCodeAt(0) ^ 0x40
      : Number.parseInt(decimal ?? octal ?? hex, decimal ? 10 : octal ? 8 : 16);
    const byte = String.fromCharCode(code & 0xff);
    return use === "replacement" && "&\\".includes(byte) ? `\\${byte}` : byte;
  });
}

/** Reads the replacement of an `s` command. */
export function replacementOf(source: string): Piece[] {
  return Array.from(unescaped(source, "replacement").matchAll(/\\(.)|&|[^\\&]+|\\/gs), ([typed, letter]) => {
    if (!letter) return typed === "&" ? 0 : typed;
    if (letter >= "0" && letter <= "9") return Number(letter);
    return "ULEul".includes(letter) ? { change: letter } : letter;
  });
}
