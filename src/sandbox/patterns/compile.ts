import { RE2JS } from "re2js";
import { Backtracking } from "./backtracking.js";

/** Matches nothing, and asks for the longest of a pattern's alternatives, as POSIX has it, rather than the first. */
export const LONGEST = "(?:){0}";

const FLAGS = { i: RE2JS.CASE_INSENSITIVE, m: RE2JS.MULTILINE, s: RE2JS.DOTALL };
const MAX_KEPT = 256;
const MAX_KEPT_LENGTH = 1024;
const kept = new Map<string, RE2JS>();

function linear(pattern: string, flags: string): RE2JS {
  let bits = pattern.includes(LONGEST) ? RE2JS.LONGEST_MATCH : 0;
  for (const [flag, bit] of Object.entries(FLAGS)) if (flags.includes(flag)) bits |= bit;
  const key = `${bits} ${pattern}`;
  const regex = kept.get(key) ?? RE2JS.compile(RE2JS.translateRegExp(pattern), bits);
  if (kept.size >= MAX_KEPT && !kept.has(key)) kept.clear();
  if (pattern.length <= MAX_KEPT_LENGTH) kept.set(key, regex);
  return regex;
}

/** Compiles a guest's pattern, in Perl's syntax, so that no search with it can run without end. */
export function compilePattern(pattern: string, flags: string): RE2JS | Backtracking {
  // RE2 has no \Z, and would take it for a letter.
  if (/(?<!\\)(\\\\)*\\Z/.test(pattern)) return new Backtracking(pattern, flags);
  try {
    return linear(pattern, flags);
  } catch (error) {
    if (!/\(\?(<?[=!]|>)|\\[1-9]|[*+?}]\+/.test(pattern)) throw error;
    return new Backtracking(pattern, flags);
  }
}
