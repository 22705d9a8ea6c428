import { parseYamlTree } from "../../../files/yaml.js";
import { type FieldInfo, fieldNamed } from "../field-table.js";

/** A top-level key with its lines. A repair may change the lines but not their count, so line numbers stay correct. */
export interface Entry {
  key: string;
  field: FieldInfo | undefined;
  /** The index of its first line in the frontmatter, counted from 0. */
  at: number;
  lines: string[];
}

/**
 * Reports a repair on a line of the frontmatter, counted from 0. `isValid` is true if the original is valid YAML, which
 * other parsers load with a different value.
 */
export type NoteRepair = (at: number, message: string, hint: string, isValid?: boolean) => void;

const KEYED = /^["']?([^\s#:"'{}[\]?|>&*!-][^:"']{0,80})["']?:(?:\s|$)/;
const TIGHT = /^([\w-]{1,40}) ?(?::|：\s?)(?=\S)/;

const keyOf = (line: string) => KEYED.exec(line)?.[1]?.trim();

/** What follows the key on its own line. */
export function typedAfterKey({ lines: [first = ""] }: Entry): string {
  return first.slice(first.indexOf(":") + 1).trim();
}

/** Whether the lines parse on their own. */
export function parses(lines: readonly string[]): boolean {
  return parseYamlTree(lines.join("\n")).tree.errors.length === 0;
}

/** Whether a line has nothing for YAML to read. */
export function isBlank(line: string): boolean {
  return !line.trim() || line.startsWith("#");
}

/** Finds the last line of a quoted or block value that starts on line `at` and continues on unindented lines. */
function endOfOpenText(lines: readonly string[], at: number, typed: string): number {
  const quote = /^["']/.test(typed) && !typed.includes(typed.charAt(0), 1) ? typed.charAt(0) : undefined;
  const isBareBlock = /^[|>][+-]?$/.test(typed) && /^\S/.test(lines[at + 1] ?? "");
  if (!quote && !isBareBlock) return at;
  let end = at;
  for (let next = at + 1; next < lines.length && !fieldNamed(keyOf(lines[next] ?? "") ?? ""); next++) {
    if (quote && lines[next]?.trimEnd().endsWith(quote)) return next;
    if (!quote) end = next;
  }
  return end;
}

/** Groups lines by top-level key. A known key is recognised with a stray indent, or with no space after its colon. */
export function splitEntries(lines: readonly string[], note: NoteRepair): Entry[] {
  const present = new Set(lines.map(keyOf));
  let current: Entry = { key: "", field: undefined, at: 0, lines: [] };
  const entries = [current];
  let textEnd = -1;
  // Whether the entry is complete on its first line, so that YAML allows no key below it.
  let isClosed = true;
  lines.forEach((typed, at) => {
    let line = typed;
    const [tight, tightKey = ""] = TIGHT.exec(line) ?? [];
    const strayKey = isClosed && /^\s/.test(line) ? keyOf(line.trimStart()) : undefined;
    if (at > textEnd && tight && fieldNamed(tightKey)) {
      line = `${tightKey}: ${line.slice(tight.length)}`;
      note(at, `"${tightKey}" was read as a key.`, "Put a colon and a space after it.");
    } else if (at > textEnd && strayKey && fieldNamed(strayKey)?.key === strayKey && !present.has(strayKey)) {
      line = line.trimStart();
      note(at, `The indent before "${strayKey}" was dropped.`, "Start the line with the key.");
    }
    const key = at > textEnd ? keyOf(line) : undefined;
    if (key === undefined) {
      if (!current.key && !isBlank(line)) isClosed = false;
      current.lines.push(line);
      return;
    }
    current = { key, field: fieldNamed(key), at, lines: [line] };
    entries.push(current);
    const value = typedAfterKey(current);
    isClosed = /^[^|>{[&#!]/.test(value);
    if (current.field?.kind === "prose") textEnd = endOfOpenText(lines, at, value);
  });
  return entries;
}
