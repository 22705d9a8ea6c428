import type { JsonObject } from "../../../base/json.js";
import { keepsText } from "../field-table.js";
import { MISREAD_AS_NUMBERS } from "./values.js";

// A fast path for simple frontmatter. Each pattern accepts only input that a YAML parser reads in the same way. All
// other input goes to the full parser.
const UNUSUAL = /[^\n -~\u00A1-\u167F\u1681-\u1FFF\u2010-\u2027\u2030-\u205E\u2061-\u2FFF\u3001-\uFEFE\uFF00-\uFFFD]/;
const KEY = /^[A-Za-z][\w-]{0,63}$/;
const NOT_PLAIN_START = /^[-?:,[\]{}#&*!|>'"%@`“„‘ ]/;
const TYPED = /^(?:[+.\d~]|(?:true|false|null)$)/i;
const NUMBER_OR_FLAG = /^(?:[+\d]\w*(?:\.[\w+-]*|[+-]\d+)?|\.[\w+-]+|true|false)$/i;
const NULL = /^(?:~|null)$/i;
const BLOCK = /^[|>]-?$/;

const indentOf = (line: string) => line.search(/[^ ]/);

function scalar(typed: string, keepAsString: boolean): string | boolean | undefined {
  const quote = typed[0];
  if (quote === '"' || quote === "'") {
    const isSimple = typed.length > 1 && typed.indexOf(quote, 1) === typed.length - 1;
    return isSimple && (quote === "'" || !typed.includes("\\")) ? typed.slice(1, -1) : undefined;
  }
  if (!typed || NOT_PLAIN_START.test(typed) || typed.includes(": ") || typed.includes(" #")) return undefined;
  if (typed.endsWith(":") || typed.endsWith(" ")) return undefined;
  if (!TYPED.test(typed)) return typed;
  if (keepAsString) return NULL.test(typed) ? undefined : typed;
  return typed === "true" || typed === "false" ? typed === "true" : undefined;
}

function list(items: string[], keepAsString: boolean): unknown[] | undefined {
  const values = items.map((item) => scalar(item, keepAsString));
  return values.includes(undefined) ? undefined : values;
}

function blockScalar(header: string, typed: string[]): string | undefined {
  const indent = indentOf(typed[0] ?? "");
  // A line of just the indent is blank, and blank lines at the end are dropped.
  const all = typed.map((line) => (line.length <= indent && indentOf(line) < 0 ? "" : line));
  const lines = all.slice(0, all.findLastIndex(Boolean) + 1);
  const folds = header[0] === ">";
  const fits = (line: string) => (folds ? indentOf(line) === indent : !line || indentOf(line) >= indent);
  if (indent < 1 || !lines.every(fits)) return undefined;
  return lines.map((line) => line.slice(indent)).join(folds ? " " : "\n") + (header.length === 1 ? "\n" : "");
}

/** Reads a plain or quoted string that is wrapped over several lines. */
function wrapped(first: string, lines: string[], keepAsString: boolean): unknown {
  const rest = lines.map((line) => line.slice(indentOf(line)));
  const isOdd = (line: string) => line.endsWith(" ") || line.endsWith(":");
  if (isOdd(first) || lines.some((line) => indentOf(line) < 1 || isOdd(line))) return undefined;
  return scalar(`${first} ${rest.join(" ")}`, keepAsString);
}

function entryValue(key: string, typed: string, below: string[], depth: number): unknown {
  const keepAsString = depth === 0 ? keepsText(key) : key === "version" && depth === 1;
  if (BLOCK.test(typed)) return blockScalar(typed, below);
  if (typed && below.length > 0) return wrapped(typed, below, keepAsString);
  if (typed.startsWith("[") && key === "tags") {
    const inner = typed.slice(1, -1);
    return typed.endsWith("]") && !/[[\]{}]/.test(inner) ? list(inner.split(/, ?/), keepAsString) : undefined;
  }
  if (depth === 0 && MISREAD_AS_NUMBERS.includes(key) && NUMBER_OR_FLAG.test(typed)) return undefined;
  if (typed) return scalar(typed, keepAsString);
  const indent = indentOf(below[0] ?? "");
  if (indent < 0 || below.some((line) => indentOf(line) < indent)) return undefined;
  const lines = below.map((line) => line.slice(indent));
  if (lines.every((line) => line.startsWith("- "))) {
    return list(
      lines.map((line) => line.slice(2)),
      keepAsString && depth === 0,
    );
  }
  return key === "metadata" && depth === 0 && indent > 0 ? map(lines, 1) : undefined;
}

function map(lines: string[], depth: number): JsonObject | undefined {
  const values: JsonObject = {};
  for (let at = 0; at < lines.length; ) {
    const line = lines[at++] ?? "";
    if (!line) continue;
    const colon = line.indexOf(":");
    const key = line.slice(0, colon);
    if (colon < 0 || !KEY.test(key) || TYPED.test(key) || key in values) return undefined;
    if (line.length > colon + 1 && line[colon + 1] !== " ") return undefined;
    const start = at;
    let end = at;
    for (
      let next = lines[at];
      next !== undefined && (!next || next[0] === " " || next[0] === "-");
      next = lines[++at]
    ) {
      if (next) end = at + 1;
    }
    const value = entryValue(key, line.slice(colon + 2), lines.slice(start, end), depth);
    if (value === undefined) return undefined;
    values[key] = value;
  }
  return values;
}

/**
 * Reads frontmatter that has only strings and lists of strings, as most does. Returns `undefined` for anything else.
 */
export function readFlat(fields: string): JsonObject | undefined {
  return UNUSUAL.test(fields) ? undefined : map(fields.split("\n"), 0);
}

/** The line of a key in frontmatter that `readFlat` has read, counted from 0. */
export function flatLineFinder(fields: string): (keys: readonly PropertyKey[]) => number {
  let table: Map<string, number> | undefined;
  const build = () => {
    const lines = new Map<string, number>();
    let [outer, item] = ["", 0];
    fields.split("\n").forEach((line, at) => {
      const [, indent, key] = /^( *)(?:- |([\w-]+):)/.exec(line) ?? [];
      if (indent === undefined) return;
      if (key && !indent) [outer, item] = [key, 0];
      const place = key && !indent ? key : `${outer}\0${key ?? item++}`;
      if (!lines.has(place)) lines.set(place, at);
    });
    return lines;
  };
  return (keys) => {
    table ??= build();
    return table.get(keys.slice(0, 2).join("\0")) ?? table.get(String(keys[0])) ?? -1;
  };
}
