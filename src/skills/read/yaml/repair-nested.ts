import { type Entry, type NoteRepair, parses } from "./entries.js";
import { withoutStrayQuotes } from "./repair-text.js";

const VALUE_LINE = /^(\s*(?:- +)?[\w.-]+: +|\s*- +)(\S.*)$/;
const BLOCK_HEADER = /[:-] +[|>][+\d-]{0,2}\s*$/;

/** The lines that hold keys and items, as opposed to the content of a block scalar. */
function structuralLines(lines: readonly string[]): number[] {
  let blockIndent = Number.POSITIVE_INFINITY;
  return lines.flatMap((line, at) => {
    if (!line.trim() || line.search(/\S/) > blockIndent) return [];
    blockIndent = BLOCK_HEADER.test(line.slice(-100)) ? line.search(/[^\s-]/) : Number.POSITIVE_INFINITY;
    return [at];
  });
}

function repairIndents(entry: Entry, note: NoteRepair): void {
  const odd = entry.lines.findIndex((line) => /^ *[^\S ]\s*\S/.test(line));
  if (odd < 0) return;
  const indents = entry.lines.map((line) => /^\s*/.exec(line)?.[0] ?? "");
  const widen = (width: number) =>
    entry.lines.map((line, at) => {
      const indent = indents[at] ?? "";
      return indent.replaceAll("\t", " ".repeat(width)).replace(/[^ ]/g, " ") + line.slice(indent.length);
    });
  const readings = [2, 4, 8].map(widen);
  entry.lines = readings.find(parses) ?? readings[0] ?? entry.lines;
  note(entry.at + odd, "Tabs and wide spaces in the indent were read as spaces.", "Indent with plain spaces.");
}

function repairValues(entry: Entry, note: NoteRepair, holdsHooks: boolean): void {
  const structural = structuralLines(entry.lines);
  for (const [position, at] of structural.entries()) {
    const line = entry.lines[at] ?? "";
    const [, head, rest = ""] = VALUE_LINE.exec(line) ?? [];
    const typed = rest.trimEnd();
    const nextIndent = entry.lines[structural[position + 1] ?? -1]?.search(/\S/) ?? 0;
    const goesOn = nextIndent > line.search(/[^\s-]/);
    if (!head || goesOn || !/^[^\w\s]|:(\s|$)/.test(typed) || parses([line.trimStart()])) continue;
    // In a hook, it can be unclear whether quotes or brackets are for YAML or for the shell. Such a value is not
    // repaired.
    if (holdsHooks && !/^(?:[^"'[{]|\[{1,2} |(["'])[^"']*\1.*[^"']$)/.test(typed)) continue;
    entry.lines[at] = head + JSON.stringify(holdsHooks ? typed : withoutStrayQuotes(typed));
    note(entry.at + at, "This value is not valid YAML, and was read as the text that was typed.", "Put it in quotes.");
  }
}

/** Repairs the indentation and the unquoted values under a key, if they do not parse. */
export function repairNested(entry: Entry, note: NoteRepair): void {
  if (parses(entry.lines)) return;
  repairIndents(entry, note);
  const holdsHooks = entry.field?.kind === "hooks" || entry.lines.some((line) => /\bhooks["']?:/.test(line));
  if (!parses(entry.lines)) repairValues(entry, note, holdsHooks);
}
