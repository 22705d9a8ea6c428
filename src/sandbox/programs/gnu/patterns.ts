import { PatternError, Regex, type RegexOptions } from "../../patterns/regex.js";
import type { Bytes } from "../../system/bytes.js";
import type { Context } from "../../system/context.js";
import { fail } from "./messages.js";

/** Compiles a regular expression from the command line. An invalid one ends the program with `status`. */
export function regexIn(context: Context, pattern: Bytes, options: Partial<RegexOptions> = {}, status = 1): Regex {
  try {
    return new Regex(pattern, { syntax: "basic", utf8: context.utf8, ...options }, context.meter);
  } catch (error) {
    if (error instanceof PatternError) fail(error.message, status);
    throw error;
  }
}
