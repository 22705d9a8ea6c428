import { type AST, ParseError, parseTOML } from "toml-eslint-parser";
import type { Diagnostic, Reading } from "../base/diagnostic.js";
import { isObject } from "../base/json.js";
import { createLineTable, type Document, type KeyPath, MAX_NESTING, setKey, valueAt } from "./document.js";
import { pastingHint, straighten } from "./typography.js";

/** A file that needs more repairs than this fails to load. Each repair parses the file again. */
const MAX_REPAIRS = 50;

/** The syntax tree of a TOML text, or the first error in it. */
export function parseTomlTree(text: string): AST.TOMLProgram | ParseError {
  try {
    return parseTOML(text, { tomlVersion: "1.1" });
  } catch (error) {
    if (error instanceof ParseError) return error;
    throw error;
  }
}

/** The parts of a dotted key. */
export function keysOf({ key }: AST.TOMLKeyValue): string[] {
  return key.keys.map((part) => (part.type === "TOMLBare" ? part.name : part.value));
}

/** Repairs the line on which the parser stopped, if the intended meaning is unambiguous. */
function repairLine(lines: string[], at: number): { line: string; message: string; hint: string } | undefined {
  const typed = lines[at] ?? "";
  const plain = straighten(typed);
  if (plain !== typed) {
    return { line: plain, message: "Curly quotes and wide spaces were read as plain ones.", hint: "Retype them." };
  }
  const capital = /^([^"'#=]+=\s*)(True|False|TRUE|FALSE)(\s*(?:#.*)?)$/.exec(typed);
  if (capital) {
    const [, key, word = "", rest] = capital;
    const message = `${word} was read as ${word.toLowerCase()}.`;
    return { line: `${key}${word.toLowerCase()}${rest}`, message, hint: "Write it in lower case." };
  }
  for (let above = at - 1; above >= 0 && !lines[above]?.trimStart().startsWith("["); above--) {
    if (typed.includes("=") && lines[above]?.trim() === typed.trim()) {
      return { line: "", message: `This repeats line ${above + 1}, and was skipped.`, hint: "Remove it." };
    }
  }
  return undefined;
}

function toDocument(tree: AST.TOMLProgram, path: string, firstLine: number): Document {
  const lines = createLineTable();
  const root = {};
  const lineOf = (node: AST.TOMLNode) => node.loc.start.line + firstLine - 1;

  const place = (keys: KeyPath, node: AST.TOMLNode, value: unknown) => {
    if (keys.length > MAX_NESTING) throw new RangeError();
    let parent: object = root;
    keys.forEach((key, at) => {
      if (!Object.hasOwn(parent, key)) {
        setKey(parent, key, at === keys.length - 1 ? value : typeof keys[at + 1] === "number" ? [] : {});
        lines.note(keys.slice(0, at + 1), lineOf(node));
      }
      parent = valueAt(parent, [key]) as object;
    });
  };
  const addPairs = (keys: KeyPath, pairs: AST.TOMLKeyValue[]) => {
    for (const pair of pairs) add([...keys, ...keysOf(pair)], pair.value);
  };
  const add = (keys: KeyPath, node: AST.TOMLContentNode): void => {
    if (node.type === "TOMLValue")
      place(keys, node, node.value instanceof Date ? node.value.toISOString() : node.value);
    else if (node.type === "TOMLInlineTable") {
      place(keys, node, {});
      addPairs(keys, node.body);
    } else {
      place(keys, node, []);
      for (const [index, item] of node.elements.entries()) add([...keys, index], item);
    }
  };

  for (const node of tree.body[0].body) {
    if (node.type === "TOMLKeyValue") addPairs([], [node]);
    else {
      place(node.resolvedKey, node, {});
      addPairs(node.resolvedKey, node.body);
    }
  }
  return { path, value: root, lineOf: lines.lineOf };
}

/** Parses TOML that a user wrote. `firstLine` is where the text starts in its file. */
export function parseToml(text: string, path: string, firstLine = 1): Reading<Document> {
  const lines = text.split("\n");
  const diagnostics: Diagnostic[] = [];
  const refuse = (code: Diagnostic["code"], line: number, message: string, hint: string): Reading<Document> => ({
    value: undefined,
    diagnostics: [...diagnostics, { severity: "error", code, message, path, line, hint }],
  });
  try {
    for (;;) {
      const current = lines.join("\n");
      const tree = parseTomlTree(current);
      if (!(tree instanceof ParseError)) return { value: toDocument(tree, path, firstLine), diagnostics };
      // If the text ends too early, the error is reported on its last line, not on the blank line after it.
      const at = Math.min(tree.lineNumber, current.trimEnd().split("\n").length) - 1;
      const line = at + firstLine;
      const repair = diagnostics.length < MAX_REPAIRS ? repairLine(lines, at) : undefined;
      if (!repair) {
        const hint = "Give each key once, as key = value. Put text in quotes, and a path with \\ in single quotes.";
        return refuse("syntax", line, `This is not TOML: ${tree.message}.`, pastingHint(lines[at] ?? "") ?? hint);
      }
      lines[at] = repair.line;
      diagnostics.push({
        severity: "warning",
        code: "repaired",
        message: repair.message,
        path,
        line,
        hint: repair.hint,
      });
    }
  } catch (error) {
    if (!(error instanceof RangeError)) throw error;
    return refuse("too-large", firstLine, `Values are nested more than ${MAX_NESTING} levels deep.`, "Flatten them.");
  }
}

/** Writes a key, in quotes where TOML needs them. */
export function formatTomlKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : formatTomlValue(key);
}

/** Writes a value on one line. */
export function formatTomlValue(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(formatTomlValue).join(", ")}]`;
  if (isObject(value)) {
    const pairs = Object.entries(value).filter(([, item]) => item !== undefined && item !== null);
    const written = pairs.map(([key, item]) => `${formatTomlKey(key)} = ${formatTomlValue(item)}`);
    return written.length > 0 ? `{ ${written.join(", ")} }` : "{}";
  }
  // JSON's escapes are all TOML's too; only DEL needs one that JSON does not write.
  return JSON.stringify(value).replaceAll("\x7f", "\\u007F");
}
