// The ways in which bash writes a value so that it can be read back.
import { type Bytes, charSize, codePointAt } from "../../system/bytes.js";

const NAMED = "\x07a\bb\x1bE\ff\nn\rr\tt\vv";

/** The value as `$'…'`, if it has a character that cannot be printed. */
function withEscapes(value: Bytes, utf8: boolean): Bytes | undefined {
  if (!/[^ -~]/.test(value)) return undefined;
  const escapeByte = (char: Bytes) => {
    const named = NAMED.indexOf(char);
    return `\\${named >= 0 ? NAMED[named + 1] : char.charCodeAt(0).toString(8).padStart(3, "0")}`;
  };
  let needed = false;
  const quoted = value.replace(/['\\]|[\xc2-\xf4][\x80-\xbf]+|[^ -~]/g, (part) => {
    if (part === "'" || part === "\\") return `\\${part}`;
    const size = utf8 && charSize(part, 0) > 1 && codePointAt(part, 0) >= 0xa0 ? charSize(part, 0) : 0;
    needed ||= size < part.length;
    return part.slice(0, size) + part.slice(size).replace(/./gs, escapeByte);
  });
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
