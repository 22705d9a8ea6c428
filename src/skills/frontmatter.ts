import { isMap, isNode, isScalar, isSeq, parseDocument } from "yaml";
import type { Reading } from "../diagnostic.js";
import { messageOf } from "../errors.js";
import type { Document, KeyPath } from "../files/document.js";
import { lineFinder } from "../files/text.js";
import { isObject } from "../json.js";

/** A Markdown file with fields above its body. */
export interface Markdown {
  frontmatter: Document;
  body: string;
}

/** Splits a text at its `---` fences. `firstLine` is the line on which the fields start. */
export function splitFrontmatter(text: string): { fields: string; firstLine: number; body: string } | undefined {
  const [fenced, above = "", fields = ""] = /^(\s*)---[ \t]*\n([\s\S]*?)^---[ \t]*$\n?/my.exec(text) ?? [];
  return fenced ? { fields, firstLine: above.split("\n").length + 1, body: text.slice(fenced.length) } : undefined;
}

/** Splits a text at its `---` fences and parses the YAML between them. */
export function parseMarkdown(text: string, path: string): Reading<Markdown> {
  const refuse = (line: number, message: string, hint: string): Reading<Markdown> => ({
    value: undefined,
    diagnostics: [{ severity: "error", code: "frontmatter", message, path, line, hint }],
  });
  const [fenced, fields = ""] = /^---\n([\s\S]*?)^---$\n?/my.exec(text) ?? [];
  if (!fenced) return refuse(1, "The file has no frontmatter.", "Put its fields between two --- lines at the top.");
  const lineAt = lineFinder(fields);
  const yaml = parseDocument(fields, { prettyErrors: false });
  const [error] = yaml.errors;
  if (error) return refuse(lineAt(error.pos[0]) + 1, `This is not YAML: ${error.message}.`, "Put the value in quotes.");

  const lineOf = (keys: KeyPath) => {
    let [node, offset]: [unknown, number] = [yaml.contents, 0];
    for (const key of keys) {
      const pair = isMap(node) ? node.items.find((item) => isScalar(item.key) && item.key.value === key) : undefined;
      node = isSeq(node) ? node.items[Number(key)] : pair?.value;
      const written = pair?.key ?? node;
      if (isNode(written)) offset = written.range?.[0] ?? offset;
    }
    return lineAt(offset) + 1;
  };
  try {
    const value: unknown = yaml.toJS() ?? {};
    if (!isObject(value)) return refuse(2, "The frontmatter is not a map.", "Write each field as key: value.");
    return { value: { frontmatter: { path, value, lineOf }, body: text.slice(fenced.length) }, diagnostics: [] };
  } catch (thrown) {
    return refuse(2, `This is not YAML: ${messageOf(thrown)}.`, "Write the values out in full.");
  }
}
