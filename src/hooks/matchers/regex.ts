import { RE2JS } from "re2js";
import { messageOf } from "../../base/errors.js";
import type { Pattern } from "./glob.js";

/** Limits the size of the compiled regex, because the time of a match is proportional to that size. */
const MAX_REGEX_LENGTH = 2000;

/** Finds the `)` that closes the group around `start`, and reports whether there is a top-level `|` before it. */
function scan(source: string, start: number): { end: number; alternates: boolean } {
  let [depth, inClass, alternates] = [0, false, false];
  for (let at = start; at < source.length; at++) {
    const character = source[at];
    if (character === "\\") at++;
    else if (inClass) inClass = character !== "]";
    else if (character === "[") inClass = true;
    else if (character === "|" && depth === 0) alternates = true;
    else if (character === "(") depth++;
    else if (character === ")" && --depth < 0) return { end: at, alternates };
  }
  return { end: source.length, alternates };
}

function compile(source: string, flags: number): (value: string) => boolean {
  // RE2 has no lookahead. Its one common use, `^(?!...)` or `^(?=...)` at the start, is done as two separate matches.
  const ahead = /^\^\(\?([=!])/.exec(source);
  const end = ahead ? scan(source, 4).end : 0;
  if (ahead && end < source.length && !/[*+?{]/.test(source.charAt(end + 1)) && !scan(source, end + 1).alternates) {
    const look = compile(`^(?:${source.slice(4, end)})`, flags);
    const rest = compile(`^${source.slice(end + 1)}`, flags);
    return (value) => look(value) === (ahead[1] === "=") && rest(value);
  }
  const regex = RE2JS.compile(RE2JS.translateRegExp(source), flags);
  return (value) => regex.matcher(value).find();
}

/** Compiles a user's regular expression. It is not anchored, and a match takes time linear in the input length. */
export function compileRegex(source: string, ignoreCase: boolean): Pattern {
  if (source.length > MAX_REGEX_LENGTH) return { fault: `it is longer than ${MAX_REGEX_LENGTH} characters` };
  try {
    return { test: compile(source, ignoreCase ? RE2JS.CASE_INSENSITIVE : 0) };
  } catch (error) {
    return { fault: messageOf(error).replace("error parsing regexp: ", "") };
  }
}
