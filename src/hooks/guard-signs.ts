// Guesses what a file that did not load was meant to guard. It reads plain text, since the file may not parse.
import { distance } from "fastest-levenshtein";
import { isObject } from "../base/json.js";
import { aliasesOf, EVENT_IDS, type EventId } from "../events/table.js";

const MAX_WORDS = 5000;

/** Whether a word is a name, or a likely typo of it. Short names allow one wrong letter, and longer ones two. */
export function isNear(word: string, name: string): boolean {
  const allowed = name.length < 8 ? 1 : 2;
  return Math.abs(word.length - name.length) <= allowed && distance(word.toLowerCase(), name.toLowerCase()) <= allowed;
}

/** The events that a text names, in any dialect. With `orNear`, a typo of a long name counts too. */
export function eventsMentioned(text: string, orNear = true): EventId[] {
  const words = [...new Set(text.match(/[\w.-]{4,40}/g))].slice(0, MAX_WORDS);
  const namesOf = (id: EventId) => [id, ...aliasesOf(id)];
  const exact = new Set(EVENT_IDS.flatMap(namesOf).filter((name) => words.includes(name)));
  const others = orNear ? words.filter((word) => !exact.has(word)) : [];
  const isMentioned = (name: string) =>
    exact.has(name) || (name.length >= 8 && others.some((word) => isNear(word, name)));
  return EVENT_IDS.filter((id) => namesOf(id).some(isMentioned));
}

/** The values that a text gives to a key, or to a typo of it, in YAML, TOML or JSON. Comment lines are skipped. */
export function valuesOf(text: string, key: string): string[] {
  const pairs = text
    .replace(/^[ \t]*#.*/gm, "")
    .matchAll(/(?<![\w-])([\w-]{3,40})["']?[ \t]*[:=](?=[ \t]*["']?([\w:.-]*))/g);
  return [...pairs].filter(([, name = ""]) => isNear(name, key)).map(([, , value = ""]) => value);
}

/** Whether a text marks a hook as one whose failure must deny. */
export function saysRequired(text: string): boolean {
  const has = (key: string, wanted: string) => valuesOf(text, key).some((value) => isNear(value, wanted));
  return has("required", "true") || has("onFailure", "block");
}

/** Whether a text seems to declare a hook or a tool rule. */
export function showsGuard(text: string): boolean {
  const has = (key: string) => valuesOf(text, key).length > 0;
  return (
    ["hooks", "allowed-tools", "disallowed-tools"].some(has) || (has("command") && eventsMentioned(text).length > 0)
  );
}

/** The keys that lead to a value, if they differ from `keys` by a typo. The typo hides that value from the loader. */
export function nearMissOf(value: unknown, [key, ...rest]: readonly string[], isTypo = false): string[] | undefined {
  if (key === undefined) return isTypo && value ? [] : undefined;
  if (!isObject(value)) return undefined;
  for (const name of Object.keys(value).filter((each) => isNear(each, key))) {
    const found = nearMissOf(value[name], rest, isTypo || name !== key);
    if (found) return [name, ...found];
  }
  return undefined;
}

/**
 * The keys that lead to something shaped like a guard, outside the places in `read`. That is an AGH hook with
 * `mode: sync` at any depth, or an event's name near the top with handlers under it.
 */
export function strayGuardIn(
  value: unknown,
  read: readonly (readonly string[])[],
  keys: string[] = [],
): string[] | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (read.some((place) => place.length === keys.length && place.every((key, at) => key === keys[at])))
    return undefined;
  if (isObject(value) && value.mode === "sync" && eventsMentioned(String(value.event), false).length > 0) return keys;
  const isEvent =
    keys.length <= 2 && keys[0] !== "metadata" && Array.isArray(value) && eventsMentioned(keys.at(-1) ?? "").length > 0;
  if (isEvent && valuesOf(JSON.stringify(value), "command").length > 0) return keys;
  for (const [key, item] of Object.entries(value)) {
    const found = strayGuardIn(item, read, [...keys, key]);
    if (found) return found;
  }
  return undefined;
}
