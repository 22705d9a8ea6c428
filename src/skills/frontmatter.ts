import type { Diagnostic, Reading } from "../base/diagnostic.js";
import type { Document } from "../files/document.js";
import { type Fenced, findFences } from "./read/fences.js";
import { flatLineFinder, readFlat } from "./read/yaml/flat.js";
import { readYaml } from "./read/yaml/full.js";

/** A Markdown file with fields above its body. */
export interface Markdown {
  frontmatter: Document;
  body: string;
}

/** Splits a text at its `---` fences. `firstLine` is the line on which the fields start. */
export function splitFrontmatter(text: string): { fields: string; firstLine: number; body: string } | undefined {
  const fenced = findFences(text);
  return typeof fenced === "object" ? fenced : undefined;
}

function readFields({ fields, firstLine }: Fenced, path: string): Reading<Document> {
  const value = readFlat(fields);
  if (!value) return readYaml(fields, path, firstLine);
  const lineAt = flatLineFinder(fields);
  return { value: { path, value, lineOf: (keys) => lineAt(keys) + firstLine }, diagnostics: [] };
}

/** Splits a text at its `---` fences and parses the YAML between them. With `optional`, a text may have none. */
export function parseMarkdown(text: string, path: string, optional = false): Reading<Markdown> {
  const invalid = (message: string, hint: string): Reading<Markdown> => ({
    value: undefined,
    diagnostics: [{ severity: "error", code: "frontmatter", message, path, line: 1, hint }],
  });
  const fenced = findFences(text);
  if (fenced === "unclosed") return invalid("The frontmatter is never closed.", "Put a --- line below the last field.");
  if (!fenced) {
    const hint = "Put its fields between two --- lines at the top.";
    if (!/[^\s-]/.test(text)) return invalid("The file is empty.", hint);
    if (!optional) return invalid("The file has no frontmatter.", hint);
    return { value: { frontmatter: { path, value: {}, lineOf: () => 1 }, body: text }, diagnostics: [] };
  }
  const { value: frontmatter, diagnostics } = readFields(fenced, path);
  const hint = "Put a line of just --- first in the file, and another below the last field.";
  const repairs = fenced.repairs.map(
    (repair): Diagnostic => ({ severity: "warning", code: "repaired-yaml", ...repair, path, hint }),
  );
  return { value: frontmatter && { frontmatter, body: fenced.body }, diagnostics: [...repairs, ...diagnostics] };
}
