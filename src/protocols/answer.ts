import { isObject, type JsonObject, nestsDeeperThan } from "../base/json.js";
import { MAX_PAYLOAD_DEPTH } from "../events/hook-event.js";

/**
 * Each `{` that does not start valid JSON can cost a scan of the whole text. After this many, only the last
 * `TAIL_LENGTH` characters are searched, because an answer usually comes last.
 */
const MAX_FAILED_PARSES = 64;
const TAIL_LENGTH = 8192;

/** Parses a text as one JSON object. Returns `undefined` if it is anything else. */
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
 * Finds the JSON objects in mixed output, such as an answer after a log line. An object must start or end a line, so
 * that JSON quoted in the middle of a sentence is not read as an answer.
 */
export function embeddedObjects(text: string): JsonObject[] {
  const found: JsonObject[] = [];
  const opening = /\{\s*"/g;
  let misses = 0;
  for (let start = opening.exec(text)?.index; start !== undefined; start = opening.exec(text)?.index) {
    const end = objectEnd(text, start);
    const value = parseObject(text.slice(start, end));
    const isAtLineEdge = start === 0 || text[start - 1] === "\n" || /^[ \t\r]*(\n|$)/.test(text.slice(end, end + 80));
    if (value && isAtLineEdge) found.push(value);
    if (value) opening.lastIndex = end;
    else if (++misses === MAX_FAILED_PARSES) opening.lastIndex = Math.max(opening.lastIndex, text.length - TAIL_LENGTH);
  }
  return found;
}

/** The first 200 characters of some output, quoted for a message. */
export function excerpt(text: string): string {
  const trimmed = text.trim();
  return JSON.stringify(trimmed.length > 200 ? `${trimmed.slice(0, 200)}...` : trimmed);
}
