// What the operators of `${…}` do to a text.
import { type Bytes, changeCase, charCount, sliceChars } from "../../system/bytes.js";
import { compileWildcard, type Wildcard } from "../../system/wildcard.js";
import { ShellError } from "../control.js";
import type { Shell } from "../state/shell.js";
import { beforeZero, readEscapes } from "../syntax/escapes.js";
import { quoteAlways } from "../syntax/quote.js";

/** Compiles a pattern by the shell's options. `nocasematch` applies only where `mayIgnoreCase` is set. */
export function wildcardOf(shell: Shell, pattern: Bytes, mayIgnoreCase = false, extended = false): Wildcard {
  const { options, utf8, meter } = shell;
  const ignoreCase = mayIgnoreCase && options.has("nocasematch");
  return compileWildcard(pattern, { utf8, ignoreCase, extended: extended || options.has("extglob") }, meter);
}

/** Where the shortest or the longest match that reaches the end of the text begins, or -1. */
function suffixStart(text: Bytes, wildcard: Wildcard, longest: boolean): number {
  const { literal } = wildcard;
  if (literal !== undefined) return text.endsWith(literal) ? text.length - literal.length : -1;
  for (let count = 0; count <= text.length; count++) {
    const at = longest ? count : text.length - count;
    if (wildcard.isBoundary(text, at) && wildcard.matches(text, at)) return at;
  }
  return -1;
}

/** `#`, `##`, `%` and `%%`. */
export function removeMatch(text: Bytes, wildcard: Wildcard, operator: string): Bytes {
  const longest = operator.length === 2;
  if (operator.startsWith("#")) return text.slice(Math.max(0, wildcard.end(text, 0, longest)));
  const start = suffixStart(text, wildcard, longest);
  return start < 0 ? text : text.slice(0, start);
}

/** `/`, `//`, `/#` and `/%`. The replacement is given as the texts between its `&`s. */
export function replaceMatches(shell: Shell, text: Bytes, wildcard: Wildcard, operator: string, parts: Bytes[]): Bytes {
  const { literal } = wildcard;
  const replaced = (start: number, end: number) => {
    shell.meter.allow(parts.length * (end - start));
    return parts.join(text.slice(start, end));
  };
  if (operator === "/%") {
    const start = suffixStart(text, wildcard, true);
    return start < 0 ? text : text.slice(0, start) + replaced(start, text.length);
  }
  if (operator === "/#" || text === "") {
    const end = literal === "" && operator !== "/#" ? -1 : wildcard.end(text, 0, true);
    return end < 0 ? text : replaced(0, end) + text.slice(end);
  }
  if (literal === "") return text;
  const pieces: Bytes[] = [];
  let bytes = 0;
  let done = 0;
  for (let at = 0; at < text.length; ) {
    if (literal !== undefined) at = text.indexOf(literal, at);
    if (at < 0) break;
    const end = wildcard.end(text, at, true);
    // If a pattern that begins with a star does not match here, it matches nowhere later.
    if (end < 0 && wildcard.beginsWithStar) break;
    if (end >= 0) {
      const piece = text.slice(done, at) + replaced(at, end);
      bytes += piece.length + 8;
      shell.meter.allow(bytes);
      shell.meter.step();
      pieces.push(piece);
      done = end;
      if (operator === "/") break;
    }
    at = end > at ? end : wildcard.after(text, at);
  }
  return pieces.join("") + text.slice(done);
}

/** `^`, `^^`, `,`, `,,`, `~` and `~~`, on the characters that a pattern matches. */
export function changeCaseOf(shell: Shell, text: Bytes, operator: string, wildcard?: Wildcard): Bytes {
  const { utf8, meter } = shell;
  const change = (part: Bytes) => {
    const changed = changeCase(part, operator.startsWith(",") ? "lower" : "upper", utf8);
    return operator.startsWith("~") && changed === part ? changeCase(part, "lower", utf8) : changed;
  };
  meter.step(text.length / 16);
  if (!wildcard && (operator === "^^" || operator === ",,")) return change(text);
  const character = utf8 ? /[\xc2-\xf4][\x80-\xbf]+|./s : /./s;
  const chosen = operator.length === 2 ? new RegExp(character, "gs") : character;
  meter.step(operator.length === 2 ? text.length : 0);
  return text.replace(chosen, (char) => (!wildcard || wildcard.matches(char) ? change(char) : char));
}

/** `${name:offset:length}`. */
export function substring(shell: Shell, text: Bytes, offset: number, length: number | undefined): Bytes {
  const { utf8 } = shell;
  shell.meter.step(text.length / 64);
  const count = charCount(text, utf8);
  const start = offset < 0 ? count + offset : offset;
  if (start < 0 || start > count) return "";
  const end = length === undefined ? count : length < 0 ? count + length : start + length;
  if (end < start) throw new ShellError(`${length}: substring expression < 0`);
  return sliceChars(text, start, end, utf8 && count < text.length);
}

/** The operators behind `@` that need only the value, or `undefined` for a letter that is none. */
export function transformOf(shell: Shell, letter: string): ((text: Bytes) => Bytes) | undefined {
  if (/^[QKk]$/.test(letter)) return (text) => quoteAlways(text, shell.utf8);
  if (letter === "E") return (text) => beforeZero(readEscapes(text, "quote").bytes);
  const operator = letter === "U" ? "^^" : letter === "u" ? "^" : letter === "L" ? ",," : undefined;
  return operator && ((text) => changeCaseOf(shell, text, operator));
}
