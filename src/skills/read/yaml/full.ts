import type { Diagnostic, Reading } from "../../../base/diagnostic.js";
import type { Document } from "../../../files/document.js";
import { type ParsedYaml, parseYaml, parseYamlTree } from "../../../files/yaml.js";
import { YamlFault } from "../../../files/yaml-value.js";
import { isBlank, type NoteRepair, splitEntries } from "./entries.js";
import { repairNested } from "./repair-nested.js";
import { repairText } from "./repair-text.js";
import { restoreIndents } from "./restore-indents.js";
import { frontmatterValues } from "./values.js";

/** A file that needs more repairs than this fails to load. */
const MAX_REPAIRS = 200;

function dedent(lines: string[]): string[] {
  const indent = /^\s*/.exec(lines.find((line) => !isBlank(line)) ?? "")?.[0] ?? "";
  const isUniform = indent && lines.every((line) => isBlank(line) || line.startsWith(indent));
  return isUniform ? lines.map((line) => (line.startsWith(indent) ? line.slice(indent.length) : line)) : lines;
}

/** Repairs the lines, and parses them. */
function repairAndParse(fields: string, note: NoteRepair): ParsedYaml {
  const lines = dedent(fields.split("\n")).map((line, at) => {
    const plain = line.replace(/^(\s*(?:- )?[\w-]+:|\s*-)[\u00A0\u2000-\u200B\u202F\u3000]/, "$1 ");
    const starred = plain.replace(/^(\s+(?:- )?(?:matcher|tool_name): +)(\*[^\s\w"']*)\s*$/, '$1"$2"');
    if (plain !== line) note(at, "A wide space was read as a plain one.", "Retype it.");
    if (starred !== plain) note(at, "A bare * was read as text.", "Put it in quotes.");
    return starred;
  });
  restoreIndents(lines, note);
  const entries = splitEntries(lines, note);
  const parse = () => parseYamlTree(entries.flatMap((entry) => entry.lines).join("\n"));
  // Even valid YAML can lose part of a known field's text, for example after a `#`. If a key is repeated, only the last
  // one is used.
  const knownEntries = new Set(
    new Map(entries.filter(({ field }) => field).map((entry) => [entry.field, entry])).values(),
  );
  for (const entry of knownEntries) repairText(entry, fields, note);
  const first = parse();
  if (first.tree.errors.length === 0) return first;
  for (const entry of entries) {
    if (!knownEntries.has(entry)) repairText(entry, fields, note);
    repairNested(entry, note);
  }
  return parse();
}

/** Reads frontmatter as YAML, and repairs unambiguous mistakes. `firstLine` is its first line in the file. */
export function readYaml(fields: string, path: string, firstLine: number): Reading<Document> {
  const repairs: Diagnostic[] = [];
  const repaired = (line: number, message: string, hint: string, isValid = false) => {
    const code = isValid ? "repaired" : "repaired-yaml";
    if (repairs.push({ severity: "warning", code, message, path, line, hint }) <= MAX_REPAIRS) return;
    throw new YamlFault(
      line,
      `The frontmatter has more than ${MAX_REPAIRS} mistakes.`,
      "Write it as valid YAML.",
      true,
    );
  };
  const read = parseYaml(fields, path, {
    code: "frontmatter",
    firstLine,
    parse: (text) => repairAndParse(text, (at, ...details) => repaired(at + firstLine, ...details)),
    ...frontmatterValues(repaired),
  });
  return read.value ? { ...read, diagnostics: repairs.sort((a, b) => (a.line ?? 0) - (b.line ?? 0)) } : read;
}
