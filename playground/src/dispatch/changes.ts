import { isObject, own } from "../../../src/base/json.js";

/** One changed value, as JSON before and after. A side is `undefined` if the value is absent there. */
export interface Change {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** Lists the differences between two JSON values, each at its innermost key. */
export function changesBetween(before: unknown, after: unknown, path = ""): Change[] {
  if (isObject(before) && isObject(after)) {
    return Object.keys({ ...before, ...after }).flatMap((key) =>
      changesBetween(own(before, key), own(after, key), path ? `${path}.${key}` : key),
    );
  }
  const change = { path, before: JSON.stringify(before, null, 2), after: JSON.stringify(after, null, 2) };
  return change.before === change.after ? [] : [change];
}

/**
 * Splits a text into three parts: the prefix that it shares with `other`, the words that differ, and the shared suffix.
 */
export function splitAround(text: string, other: string): [string, string, string] {
  const [mine, theirs] = [text.split(/\b/), other.split(/\b/)];
  const shortest = Math.min(mine.length, theirs.length);
  let [head, tail] = [0, 0];
  while (head < shortest && mine[head] === theirs[head]) head++;
  while (head + tail < shortest && mine.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const end = mine.length - tail;
  return [mine.slice(0, head).join(""), mine.slice(head, end).join(""), mine.slice(end).join("")];
}
