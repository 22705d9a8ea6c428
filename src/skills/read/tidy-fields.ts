import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject, type JsonObject } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import { eventsNamed } from "../../events/table.js";
import { type Document, problemAt, setKey } from "../../files/document.js";
import { FIELDS, type FieldInfo, fieldNamed } from "./field-table.js";

type Problem = Omit<Diagnostic, "path" | "line">;

const KEYS = FIELDS.map(({ key }) => key);
/**
 * If one of these fields is invalid, the skill fails to load. Ignoring the field would allow more than the author
 * meant.
 */
const RESTRICTING_FIELDS = ["required_scope", "allowed-tools", "disallowed-tools", "disable-model-invocation"];
const EXPECTED = { text: "text", prose: "text", flag: "true or false", map: "a map of keys and values" };
/** Suggestions are slow to compute, so only this many unknown keys get one. */
const MAX_SUGGESTIONS = 20;

const isTextList = (value: unknown): value is string[] =>
  Array.isArray(value) && value.every((item) => typeof item === "string");

/** Splits a text at commas, and also at spaces unless `commasOnly`. A glob's braces stay whole. */
export function splitWords(text: string, commasOnly = false): string[] {
  const inner = text.trim().replace(/^\[|\]$/g, "");
  const words = inner.match(commasOnly ? /(?:\{[^{}]*\}|[^,;\n])+/g : /[^\s,;]+/g) ?? [];
  return words.map((word) => word.trim().replace(/^["']|["']$/g, "")).filter(Boolean);
}

/**
 * Returns the text of a list item. YAML reads `- Bash(a: b)` as a map, and some authors write an argument as `- name:
 * x`.
 */
function itemText(item: unknown): unknown {
  if (!isObject(item)) return item;
  const [pair, ...others] = Object.entries(item);
  if (typeof item.name === "string") return item.name;
  return pair && others.length === 0 && pair[0].includes("(") ? `${pair[0]}: ${pair[1]}` : item;
}

/** Converts a value to its field's type. `readAs` is set if that needed a repair. Returns `undefined` if it cannot. */
function coerce({ key, kind }: FieldInfo, value: unknown): { value: unknown; readAs?: string } | undefined {
  if (kind === "hooks") return { value };
  if (kind === "map") return isObject(value) ? { value } : undefined;
  if (kind === "flag") {
    if (typeof value === "boolean") return { value };
    const word = /^(?:(true|yes|on|1)|false|no|off|0)$/i.exec(String(value).trim());
    return word ? { value: Boolean(word[1]), readAs: String(Boolean(word[1])) } : undefined;
  }
  if (kind === "text" || kind === "prose") {
    if (typeof value === "string") return { value };
    if (key === "author" && isObject(value) && typeof value.name === "string") {
      return { value: value.email ? `${value.name} <${value.email}>` : value.name, readAs: "one string" };
    }
    const separator = key === "description" || key === "argument-hint" ? " " : ", ";
    const items = Array.isArray(value) ? value.map(itemText) : undefined;
    return isTextList(items) ? { value: items.join(separator), readAs: "one string" } : undefined;
  }
  if (typeof value === "string") {
    if (kind === "list") return { value: splitWords(value, value.includes(",")), readAs: "a list" };
    return { value: key === "required_scope" ? splitWords(value) : value };
  }
  if (isTextList(value)) return { value };
  const items = Array.isArray(value) ? value.flat().filter((item) => item !== null) : undefined;
  const texts = items?.map(itemText);
  return isTextList(texts) ? { value: texts, readAs: "a list of strings" } : undefined;
}

function unknownKey(key: string, frontmatter: JsonObject, suggests: boolean): Problem {
  const isStrayHook = eventsNamed(key).length > 0 || (key === "agh" && frontmatter.metadata === null);
  if (isStrayHook && ("hooks" in frontmatter || key === "agh")) {
    const parent = key === "agh" ? "metadata" : "hooks";
    const message = `"${key}" is outside "${parent}", so what it declares would be lost.`;
    return { severity: "error", code: "frontmatter", message, hint: `Indent it below "${parent}".` };
  }
  const near = key === "tools" ? 'Did you mean "allowed-tools"?' : suggests ? didYouMean(key, KEYS) : undefined;
  const home = isStrayHook ? "hooks" : key === "mcp_servers" ? "metadata.agh" : "metadata";
  const message = `No dialect has a field "${key}". It is kept, and has no effect.`;
  return { severity: "warning", code: "unknown-field", message, hint: near ?? `Move it below "${home}".` };
}

/** Normalizes the key and the type of each known field. Unknown fields are kept unchanged. */
export function tidyFields(typed: Document, diagnostics: Diagnostic[]): Document {
  const value: JsonObject = {};
  let typedKeys: Map<PropertyKey | undefined, string> | undefined;
  let unknowns = 0;
  for (const key of Object.keys(typed.value)) {
    const given = typed.value[key];
    const report = (problem: Problem) => diagnostics.push(problemAt(typed, [key], problem));
    const field = fieldNamed(key);
    if (!field || (field.key !== key && (field.key in typed.value || field.key in value))) {
      report(unknownKey(key, typed.value, unknowns++ < MAX_SUGGESTIONS));
      setKey(value, key, given);
      continue;
    }
    if (field.key !== key) {
      typedKeys = (typedKeys ?? new Map()).set(field.key, key);
      const hint = "Use that spelling: other agents ignore any other.";
      report({ severity: "warning", code: "repaired", message: `"${key}" was read as "${field.key}".`, hint });
    }
    const coerced = given === null ? { value: null } : coerce(field, given);
    value[field.key] = coerced ? coerced.value : given;
    const expected = EXPECTED[field.kind as keyof typeof EXPECTED] ?? "a list of strings";
    if (!coerced) {
      const fails = RESTRICTING_FIELDS.includes(field.key);
      const message = `"${key}" must be ${expected}${fails ? "" : ", and was ignored"}.`;
      report({ severity: fails ? "error" : "warning", code: "invalid-field", message, hint: `Write ${expected}.` });
    } else if (coerced.readAs) {
      const message = `"${key}" was read as ${coerced.readAs}.`;
      report({ severity: "warning", code: "repaired", message, hint: `Write it as ${expected}.` });
    }
  }
  const renamed = typedKeys;
  if (!renamed) return { ...typed, value };
  return { ...typed, value, lineOf: ([top = "", ...below]) => typed.lineOf([renamed.get(top) ?? top, ...below]) };
}
