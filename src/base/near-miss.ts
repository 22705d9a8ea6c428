import { distance } from "fastest-levenshtein";

/**
 * Whether a name is one slip away from a known one, ignoring case: two neighbours are swapped, or one character after
 * the first is added, dropped or changed. It is stricter than `didYouMean`, for names that may well be unknown.
 */
export function isNearMiss(typed: string, known: string): boolean {
  const [given, wanted] = [typed.toLowerCase(), known.toLowerCase()];
  if (Math.abs(given.length - wanted.length) > 1) return false;
  if (given[0] === wanted[0] && distance(given, wanted) <= 1) return true;
  const at = [...given].findIndex((character, index) => character !== wanted[index]);
  return given.slice(0, at) + given.charAt(at + 1) + given.charAt(at) + given.slice(at + 2) === wanted;
}
