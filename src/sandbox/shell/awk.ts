// How awk reads its patterns and cuts a text into fields.
import { compilePattern } from "../patterns/compile.js";
import { fromPosix } from "../patterns/posix.js";

/** The escapes that GNU's awk reads otherwise than its sed. */
const OWN_ESCAPES: Record<string, string> = { a: "\\x07", b: "\\x08", y: "\\b" };

/** Respells one of awk's patterns. It throws for one that is not valid. */
export function fromAwk(pattern: string): string {
  const respelled = pattern.replace(/\\(?:([0-3]?[0-7]{1,2})|(.))/gs, (typed, octal?: string, letter = "") =>
    octal ? `\\x${Number.parseInt(octal, 8).toString(16).padStart(2, "0")}` : (OWN_ESCAPES[letter] ?? typed),
  );
  return fromPosix(respelled, true, "awk");
}

function compileSeparator(pattern: string): ReturnType<typeof compilePattern> {
  try {
    return compilePattern(fromAwk(pattern), "");
  } catch (cause) {
    throw new SyntaxError(`invalid regular expression as a separator: ${pattern}`, { cause });
  }
}

function splitAtMatches(text: string, pattern: string, limit: number): string[] {
  const matcher = compileSeparator(pattern).matcher(text);
  const fields: string[] = [];
  let start = 0;
  for (let from = 0; from < text.length && matcher.find(from); from = Math.max(matcher.end(0), matcher.start(0) + 1)) {
    if (matcher.end(0) === matcher.start(0)) continue;
    fields.push(text.slice(start, matcher.start(0)));
    if (fields.length === limit) return fields;
    start = matcher.end(0);
  }
  return [...fields, text.slice(start)];
}

function firstMatches(text: string, field: RegExp, limit: number): string[] {
  const fields: string[] = [];
  for (const [each] of text.matchAll(field)) if (fields.push(each) === limit) break;
  return fields;
}

/** The first `limit` fields. A separator of one character stands for itself, unless it was written between slashes. */
export function awkFields(text: string, separator: string, limit: number, inSlashes = false): string[] {
  if (text === "") return [];
  if (separator === "") return firstMatches(text, /./gsu, limit);
  if (inSlashes || separator.length > 1) return splitAtMatches(text, separator, limit);
  return separator === " " ? firstMatches(text, /[^ \t\n]+/g, limit) : text.split(separator, limit);
}
