import { parseDocument, type Document as YamlTree } from "yaml";
import type { Diagnostic, Reading } from "../base/diagnostic.js";
import { isObject } from "../base/json.js";
import { createLineTable, type Document, MAX_NESTING } from "./document.js";
import { lineFinder } from "./text.js";
import { pastingHint } from "./typography.js";
import { type Leniency, tooDeep, toValue, YamlFault } from "./yaml-value.js";

const DEEP_RUN = new RegExp(`(?:[[{][^\\][{}\\n]{0,200}\\n?){${MAX_NESTING * 2}}|(?:[-?] {1,8}){${MAX_NESTING * 2}}`);

/** A text with its syntax tree. */
export interface ParsedYaml {
  text: string;
  tree: YamlTree.Parsed;
}

/** Parses YAML. Repeated keys are left for `toValue` to find, since the library takes quadratic time over them. */
export function parseYamlTree(text: string): ParsedYaml {
  return { text, tree: parseDocument(text, { prettyErrors: false, uniqueKeys: false, logLevel: "error" }) };
}

/** How one kind of file differs from plain YAML. */
interface YamlDialect extends Leniency {
  /** The code of a syntax error. */
  code: Diagnostic["code"];
  /** Where the text starts in its file. */
  firstLine: number;
  /** Parses the text. It may repair the text first, but must keep the line numbers. */
  parse(text: string): ParsedYaml;
}

const STRICT: YamlDialect = {
  code: "syntax",
  firstLine: 1,
  parse: parseYamlTree,
  repeated(keys, line) {
    throw new YamlFault(line, `"${String(keys.at(-1))}" is given twice.`, "Keep one.");
  },
};

/** Parses a YAML map that a user wrote, within limits on nesting and on aliases. */
export function parseYaml(typed: string, path: string, dialect = STRICT): Reading<Document> {
  const { firstLine } = dialect;
  try {
    // This quick check protects the parser from extreme nesting. `toValue` enforces the exact limit.
    const deep = typed.search(DEEP_RUN);
    if (deep >= 0) throw tooDeep(lineFinder(typed)(deep) + firstLine - 1);
    const { text, tree } = dialect.parse(typed);
    const lineInText = lineFinder(text);
    const lineAt = (offset: number) => lineInText(offset) + firstLine - 1;
    const [error] = tree.errors;
    if (error) {
      const line = lineAt(Math.min(error.pos[0], text.trimEnd().length));
      const hint =
        pastingHint(text.split("\n")[line - firstLine] ?? "") ??
        "Check the indent, the quotes and the colon on this line and the one above.";
      throw error.code === "RESOURCE_EXHAUSTION"
        ? tooDeep(line)
        : new YamlFault(line, `This is not YAML: ${error.message}.`, hint);
    }
    const lines = createLineTable();
    const value = toValue(tree.contents, lineAt, lines.note, dialect) ?? {};
    if (!isObject(value))
      throw new YamlFault(firstLine, "This is not a map of keys and values.", "Write each as key: value.");
    return { value: { path, value, lineOf: lines.lineOf }, diagnostics: [] };
  } catch (thrown) {
    const fault = thrown instanceof RangeError ? tooDeep(firstLine) : thrown;
    if (!(fault instanceof YamlFault)) throw fault;
    const { message, hint, line, isLimit } = fault;
    const code = isLimit ? "too-large" : dialect.code;
    return { value: undefined, diagnostics: [{ severity: "error", code, message, path, line, hint }] };
  }
}
