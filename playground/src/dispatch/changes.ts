import { isObject, own } from "../../../src/base/json.js";

/** One value that differs, as JSON on each side. A side where it is absent has none. */
export interface Change {
  path: string;
  before: string | undefined;
  after: string | undefined;
}

/** Where two JSON values differ, down to the innermost key. */
export function changesBetween(before: unknown, after: unknown, path = ""): Change[] {
  if (isObject(before) && isObject(after)) {
    return Object.keys({ ...before, ...after }).flatMap((key) =>
      changesBetween(own(before, key), own(after, key), path ? `${path}.${key}` : key),
    );
  }
  const change = { path, before: JSON.stringify(before, null, 2), after: JSON.stringify(after, null, 2) };
  return change.before === change.after ? [] : [change];
}

/** A text in three: what it shares with another at its start, the words that differ, and what they share at the end. */
export function splitAround(text: string, other: string): [string, string, string] {
  const [mine, theirs] = [text.split(/\b/), other.split(/\b/)];
  const shortest = Math.min(mine.length, theirs.length);
  let [head, tail] = [0, 0];
  while (head < shortest && mine[head] === theirs[head]) head++;
  while (head + tail < shortest && mine.at(-1 - tail) === theirs.at(-1 - tail)) tail++;
  const end = mine.length - tail;
  return [mine.slice(0, head).join(""), mine.slice(head, end).join(""), mine.slice(end).join("")];
}
