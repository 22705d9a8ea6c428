import { type Bytes, fromCodePoint } from "../../system/bytes.js";

const LETTERS = new Map(
  Object.entries({ a: "\x07", b: "\b", e: "\x1b", E: "\x1b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v", "\\": "\\" }),
);

const COMMON = String.raw`x[\da-fA-F]{1,2}|u[\da-fA-F]{1,4}|U[\da-fA-F]{1,8}|[abeEfnrtv\\]`;

/** The four places where bash reads backslash escapes differ in their octal numbers, their quotes and `\c`. */
const ESCAPES = {
  echo: new RegExp(String.raw`\\(0[0-7]{0,3}|c.*|${COMMON})`, "gs"),
  argument: new RegExp(String.raw`\\(0?[0-7]{1,3}|c.*|${COMMON})`, "gs"),
  format: new RegExp(String.raw`\\([0-7]{1,3}|['"?]|${COMMON})`, "gs"),
  quote: new RegExp(String.raw`\\([0-7]{1,3}|['"?]|c\\\\|c.|${COMMON})`, "gs"),
};

/** Reads the escapes of `echo -e`, of printf's `%b` argument or format, or of `$'…'`. `stopped` is set by `\c`. */
export function readEscapes(text: Bytes, place: keyof typeof ESCAPES): { bytes: Bytes; stopped: boolean } {
  let stopped = false;
  const bytes = text.replace(ESCAPES[place], (_, body: string) => {
    const [first = ""] = body;
    if (/\d/.test(first)) return String.fromCharCode(Number.parseInt(body, 8) & 0xff);
    if (first === "x") return String.fromCharCode(Number.parseInt(body.slice(1), 16));
    if (first === "u" || first === "U") return fromCodePoint(Number.parseInt(body.slice(1), 16) & 0x7fffffff);
    if (first !== "c") return LETTERS.get(first) ?? first;
    if (place === "quote") return body === "c?" ? "\x7f" : String.fromCharCode(body.charCodeAt(1) & 0x1f);
    stopped = true;
    return "";
  });
  return { bytes, stopped };
}

/** A C string ends at its first zero byte, and so does every value in bash. */
export function beforeZero(bytes: Bytes): Bytes {
  const end = bytes.indexOf("\0");
  return end < 0 ? bytes : bytes.slice(0, end);
}
