// The ways in which bash writes a value so that it can be read back.
import { type Bytes, charSize, codePointAt } from "../../system/bytes.js";

const NAMED = "\x07a\bb\x1bE\ff\nn\rr\tt\vv";

/** The value as `$'…'`, if it has a character that cannot be printed. */
function withEscapes(value: Bytes, utf8: boolean): Bytes | undefined {
  if (!/[^ -~]/.test(value)) return undefined;
  let quoted = "";
  let needed = false;
  for (let at = 0, size = 1; at < value.length; at += size) {
    size = utf8 ? charSize(value, at) : 1;
    if (size > 1 && codePointAt(value, at) < 0xa0) size = 1;
    const char = value.slice(at, at + size);
    if (size > 1 || (char >= " " && char <= "~")) {
      quoted += char === "'" || char === "\\" ? `\\${char}` : char;
      continue;
    }
    needed = true;
    const named = NAMED.indexOf(char);
    quoted += `\\${named >= 0 ? NAMED[named + 1] : char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  }
  return needed ? `$'${quoted}'` : undefined;
}

/** In single quotes, as `trap` and `alias` print. */
export const singleQuote = (value: Bytes): Bytes => (value === "'" ? "\\'" : `'${value.replaceAll("'", "'\\''")}'`);

/** As `${name@Q}` gives. */
export const quoteAlways = (value: Bytes, utf8: boolean): Bytes => withEscapes(value, utf8) ?? singleQuote(value);

/** Whether a value has a character that means something to the shell. */
export const hasSpecials = (value: Bytes): boolean =>
  /[^\w%+,./:=@~#-]|^[~#]|[=:]~/.test(value.replace(/[\x80-\xff]/g, "a"));

/** As `set` and `set -x` print. */
export function quoteIfNeeded(value: Bytes, utf8: boolean): Bytes {
  return withEscapes(value, utf8) ?? (hasSpecials(value) ? singleQuote(value) : value);
}

/** As `declare -p` prints. */
export function doubleQuote(value: Bytes, utf8: boolean): Bytes {
  return withEscapes(value, utf8) ?? `"${value.replace(/["$`\\]/g, "\\$&")}"`;
}

/** As printf's `%q` gives. */
export function backslashQuote(value: Bytes, utf8: boolean): Bytes {
  if (value === "") return "''";
  return withEscapes(value, utf8) ?? value.replace(/[ !"$&'()*,;<>?[\\\]^`{|}]|^[#~]|(?<=[=:])~/g, "\\$&");
}
