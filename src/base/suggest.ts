import { distance } from "fastest-levenshtein";
import { SkillrigError } from "./errors.js";

const LONGEST_NAME = 200;

/** Returns `Did you mean "x"?` with the known name that is closest to a typo, or `undefined` if none is close. */
export function didYouMean(typed: string, known: Iterable<string>): string | undefined {
  const wanted = typed.slice(0, LONGEST_NAME).toLowerCase();
  let best: string | undefined;
  let least = Math.max(2, Math.floor(wanted.length / 3)) + 1;
  for (const name of known) {
    const lower = name.toLowerCase();
    const contains = wanted.length >= 4 && lower.includes(wanted);
    const score = Math.min(distance(wanted, lower), contains ? 2.5 : Number.POSITIVE_INFINITY);
    if (score < least) [best, least] = [name, score];
  }
  return best === undefined ? undefined : `Did you mean "${best}"?`;
}

/** Throws if the value of a filter or an option is not one of the known values. */
export function assertOneOf(what: string, typed: string, known: readonly string[]): void {
  if (known.includes(typed)) return;
  const hint = didYouMean(typed, known) ?? `Use one of: ${known.join(", ")}.`;
  throw new SkillrigError("BAD_INPUT", `There is no ${what} ${JSON.stringify(typed)}.`, hint);
}
