import { type Node, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Diagnostic, Reading } from "../base/diagnostic.js";
import { isObject } from "../base/json.js";
import { createLineTable, type Document, type KeyPath, MAX_NESTING, repeatedKeyMessage, setKey } from "./document.js";
import { lineFinder } from "./text.js";
import { straighten } from "./typography.js";

const LENIENT = { allowTrailingComma: true };

function parseWith(text: string, options: object): { tree: Node | undefined; error: ParseError | undefined } {
  const errors: ParseError[] = [];
  const tree = parseTree(text, errors, options);
  return { tree, error: errors[0] };
}

/** `CloseBraceExpected` becomes `close brace expected`. */
function inWords({ error }: ParseError): string {
  return printParseErrorCode(error)
    .replace(/\B[A-Z]/g, " $&")
    .toLowerCase();
}

function parse(text: string, path: string): Reading<Document> {
  const lineAt = lineFinder(text);
  const diagnostics: Diagnostic[] = [];
  const repaired = (offset: number, message: string, hint: string) =>
    diagnostics.push({ severity: "warning", code: "repaired", message, path, line: lineAt(offset), hint });
  const refuse = (offset: number, message: string, hint: string): Reading<Document> => ({
    value: undefined,
    diagnostics: [{ severity: "error", code: "syntax", message, path, line: lineAt(offset), hint }],
  });

  if (!text.trim()) return refuse(0, "The file is empty.", "Write {} in it, or remove it.");
  const fenced = /^\s*```\w*\n/.exec(text)?.[0];
  if (fenced && text.trimEnd().endsWith("\n```")) {
    repaired(0, "The code fence around the JSON was skipped.", "Remove its two lines.");
    const inner = parse(fenced.replace(/[^\n]/g, "") + text.trimEnd().slice(fenced.length, -3), path);
    return { value: inner.value, diagnostics: [...diagnostics, ...inner.diagnostics] };
  }

  let { tree, error } = parseWith(text, { disallowComments: true });
  if (error) {
    const strict = error;
    ({ tree, error } = parseWith(text, LENIENT));
    if (error) {
      const plain = parseWith(straighten(text), LENIENT);
      if (plain.error) {
        const hint = "Check the commas, brackets, quotes and backslashes on this line and the one above.";
        return refuse(error.offset, `This is not JSON: ${inWords(error)}.`, hint);
      }
      tree = plain.tree;
      repaired(error.offset, "Curly quotes and wide spaces were read as plain ones.", 'Type " and a plain space.');
    } else {
      repaired(strict.offset, "Comments and trailing commas were skipped.", "Remove them: other parsers reject them.");
    }
  }

  const lines = createLineTable();
  const convert = (node: Node, keys: KeyPath): unknown => {
    if (keys.length > MAX_NESTING) throw new RangeError();
    if (node.type === "array") {
      return (node.children ?? []).map((item, index) => {
        lines.note([...keys, index], lineAt(item.offset));
        return convert(item, [...keys, index]);
      });
    }
    if (node.type !== "object") return node.value;
    const object = {};
    for (const { children: [name, item] = [] } of node.children ?? []) {
      if (!name || !item) continue;
      if (Object.hasOwn(object, name.value)) {
        repaired(name.offset, repeatedKeyMessage(name.value), "Keep one.");
      }
      lines.note([...keys, name.value], lineAt(name.offset));
      setKey(object, name.value, convert(item, [...keys, name.value]));
    }
    return object;
  };
  const value = tree && convert(tree, []);
  if (!isObject(value)) return refuse(0, "The file must hold one JSON object.", "Put { and } around its keys.");
  return { value: { path, value, lineOf: lines.lineOf }, diagnostics };
}

/** Parses a JSON object that a user wrote, comments and trailing commas included. */
export function parseJson(text: string, path: string): Reading<Document> {
  try {
    return parse(text, path);
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    const message = `Values are nested more than ${MAX_NESTING} levels deep.`;
    return { value: undefined, diagnostics: [{ severity: "error", code: "too-large", message, path, line: 1 }] };
  }
}
