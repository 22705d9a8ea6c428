import { fromLatin1, toBytes, toLatin1, toText } from "../../encoding.js";
import { numberIn, parseOne, refuse, textOf, toJson } from "../json.js";
import { divide } from "../operators.js";
import { raise, type Value } from "../values.js";
import { membersOf } from "./collections.js";
import { asList, asNumber, type Plain, plain, requireString } from "./table.js";

const ENTITIES: Record<string, string> = { "<": "&lt;", ">": "&gt;", "&": "&amp;", "'": "&apos;", '"': "&quot;" };
const TAB_ESCAPES: Record<string, string> = { "\t": "\\t", "\n": "\\n", "\r": "\\r", "\\": "\\\\" };

/** A function of a text and another. */
const withText =
  (name: string, compute: (text: string, other: string) => Value): Plain =>
  (text, [other]) =>
    typeof text === "string" && typeof other === "string"
      ? compute(text, other)
      : raise(`${name}() requires string inputs`);

/** A cell of a row. Only texts are quoted, and neither lists nor objects fit. */
function cell(value: Value, quote: (text: string) => string, why: string, forNull = ""): string {
  if (value === null) return forNull;
  if (typeof value === "object") refuse(value, why);
  return typeof value === "string" ? quote(value) : toJson(value);
}

const row =
  (format: string, separator: string, quote: (text: string) => string): Plain =>
  (value) =>
    asList(value, `cannot be ${format}-formatted, only an array can be`)
      .map((member) => cell(member, quote, `is not valid in a ${format} row`))
      .join(separator);

function decoding(value: Value, format: string, decode: (text: string) => string): string {
  try {
    return decode(textOf(value));
  } catch {
    refuse(value, `is not valid ${format} data`);
  }
}

function character(code: Value): string {
  const point = Math.trunc(asNumber(code));
  return point >= 0 && point <= 0x10ffff && (point < 0xd800 || point > 0xdfff) ? String.fromCodePoint(point) : "\ufffd";
}

const percent = (byte: string) => `%${byte.charCodeAt(0).toString(16).toUpperCase().padStart(2, "0")}`;
const bytesOf = (value: Value) => toLatin1(toBytes(textOf(value)));

/** By name and number of arguments. */
export const TEXT = plain({
  "tostring/0": textOf,
  "tojson/0": (value) => toJson(value),
  "fromjson/0": (value, _args, budget) => parseOne(requireString(value, "only strings can be parsed"), budget),
  "tonumber/0": (value) =>
    typeof value === "number"
      ? value
      : (numberIn(typeof value === "string" ? value.trim() : "") ?? refuse(value, "cannot be parsed as a number")),
  "utf8bytelength/0": (value) => toBytes(requireString(value, "only strings have UTF-8 byte length")).length,
  "ascii_downcase/0": (value) => requireString(value).replace(/[A-Z]+/g, (run) => run.toLowerCase()),
  "ascii_upcase/0": (value) => requireString(value).replace(/[a-z]+/g, (run) => run.toUpperCase()),
  "startswith/1": withText("startswith", (text, start) => text.startsWith(start)),
  "endswith/1": withText("endswith", (text, end) => text.endsWith(end)),
  "trim/0": (value) => requireString(value).trim(),
  "ltrim/0": (value) => requireString(value).trimStart(),
  "rtrim/0": (value) => requireString(value).trimEnd(),
  "split/1": (value, [separator], budget) => divide(requireString(value), requireString(separator), budget),
  "join/1"(value, [given = null], budget) {
    const cells = membersOf(value).map((member) => cell(member, String, "cannot be joined"));
    const separator = cells.length > 1 ? requireString(given ?? "") : "";
    budget.allow(cells.length * separator.length);
    return cells.join(separator);
  },
  "explode/0": (value, _args, budget) => budget.collect(requireString(value)).map((each) => each.codePointAt(0) ?? 0),
  "implode/0": (value) => asList(value).map(character).join(""),
  "@text/0": textOf,
  "@json/0": (value) => toJson(value),
  "@html/0": (value) => textOf(value).replace(/[<>&'"]/g, (each) => ENTITIES[each] ?? each),
  "@uri/0": (value) => bytesOf(value).replace(/[^\w.~-]/g, percent),
  "@urid/0": (value) => decoding(value, "uri", decodeURIComponent),
  "@base64/0": (value) => btoa(bytesOf(value)),
  "@base64d/0": (value) => decoding(value, "base64", (text) => toText(fromLatin1(atob(text.replace(/=.*/s, ""))))),
  "@csv/0": row("csv", ",", (text) => `"${text.replaceAll('"', '""')}"`),
  "@tsv/0": row("tsv", "\t", (text) => text.replace(/[\t\n\r\\]/g, (each) => TAB_ESCAPES[each] ?? each)),
  "@sh/0": (value) =>
    (Array.isArray(value) ? value : [value])
      .map((word) => cell(word, (text) => `'${text.replaceAll("'", "'\\''")}'`, "can not be escaped for shell", "null"))
      .join(" "),
});
