import { isObject, type JsonObject, nestsDeeperThan } from "../base/json.js";
import { MAX_PAYLOAD_DEPTH } from "../events/hook-event.js";
import type { HookAnswer } from "./protocol.js";

/** Each false start can cost a pass over the text. After this many, only its end is searched, where an answer is. */
const ATTEMPTS = 64;
const LAST_STRETCH = 8192;

/** The JSON object that a text is, if it is one. */
export function parseObject(text: string): JsonObject | undefined {
  if (!text.trimStart().startsWith("{")) return undefined;
  try {
    const value: unknown = JSON.parse(text);
    return isObject(value) && !nestsDeeperThan(value, MAX_PAYLOAD_DEPTH) ? value : undefined;
  } catch {
    return undefined;
  }
}

function objectEnd(text: string, start: number): number {
  let depth = 0;
  let quoted = false;
  for (let at = start; at < text.length; at++) {
    const character = text[at];
    if (quoted && character === "\\") at++;
    else if (character === '"') quoted = !quoted;
    else if (!quoted && character === "{") depth++;
    else if (!quoted && character === "}" && --depth === 0) return at + 1;
  }
  return start;
}

/**
 * The JSON objects among other text, such as a log line printed before the answer. An object counts if it ends a
 * line or opens one, so that one quoted in the middle of a sentence is not taken for an answer.
 */
export function embeddedObjects(text: string): JsonObject[] {
  const found: JsonObject[] = [];
  const opening = /\{\s*"/g;
  let misses = 0;
  for (let start = opening.exec(text)?.index; start !== undefined; start = opening.exec(text)?.index) {
    const end = objectEnd(text, start);
    const value = parseObject(text.slice(start, end));
    const standsOut = start === 0 || text[start - 1] === "\n" || /^[ \t\r]*(\n|$)/.test(text.slice(end, end + 80));
    if (value && standsOut) found.push(value);
    if (value) opening.lastIndex = end;
    else if (++misses === ATTEMPTS) opening.lastIndex = Math.max(opening.lastIndex, text.length - LAST_STRETCH);
  }
  return found;
}

/** The strongest objection among other text, if there is one: a guard's no must not be lost to a stray log line. */
export function embeddedObjection(text: string, interpret: (answer: JsonObject) => HookAnswer): HookAnswer | undefined {
  const verdicts = embeddedObjects(text).map(interpret);
  const [objection] = ["deny", "defer", "ask"].flatMap((wanted) =>
    verdicts.filter(({ decision }) => decision === wanted),
  );
  return objection && { ...objection, warnings: ["Its answer came with other text on stdout. Print logs to stderr."] };
}

/** The start of some output, for a message. */
export function excerpt(text: string): string {
  const trimmed = text.trim();
  return JSON.stringify(trimmed.length > 200 ? `${trimmed.slice(0, 200)}...` : trimmed);
}
