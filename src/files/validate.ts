import * as z from "zod";
import type { Reading } from "../base/diagnostic.js";
import type { DiagnosticCode } from "../base/diagnostic-codes.js";
import { didYouMean } from "../base/suggest.js";
import { type Document, formatKeys, type KeyPath, problemAt, valueAt } from "./document.js";

/** One problem with a value, worded for the user. */
export interface Fault {
  keys: KeyPath;
  message: string;
  hint?: string;
}

const KINDS: Record<string, string> = {
  string: "text",
  number: "a number",
  int: "a whole number",
  boolean: "true or false",
  array: "a list",
  object: "a map of keys and values",
  record: "a map of keys and values",
};

function show(value: unknown): string {
  if (Array.isArray(value)) return "a list";
  if (typeof value === "object" && value !== null) return "a map";
  const text = typeof value === "string" ? JSON.stringify(value) : String(value);
  return text.length > 60 ? `${text.slice(0, 57)}...` : text;
}

function fixFor(expected: string, value: unknown): string | undefined {
  if (expected === "string" && typeof value !== "object") return `Put it in quotes: "${value}".`;
  if (expected === "array" && typeof value === "string") return `Write [${show(value)}].`;
  return typeof value === "string" && /^(true|false|-?\d+)$/.test(value) ? "Remove the quotes." : undefined;
}

/** A zod object that rejects unknown keys, and suggests the closest known key. */
export function closedObject<Shape extends z.ZodRawShape>(shape: Shape) {
  return z.strictObject(shape, {
    // zod's issue names only the unknown keys, so its message carries the known ones to `faultsOf`.
    error: (issue) => (issue.code === "unrecognized_keys" ? Object.keys(shape).join(" ") : undefined),
  });
}

function faultsOf(issue: z.core.$ZodIssue, root: unknown): Fault[] {
  const keys = issue.path;
  const name = keys.length > 0 ? `"${formatKeys(keys)}"` : "The value";
  const value = valueAt(root, keys);
  if (issue.code === "unrecognized_keys") {
    const known = issue.message.startsWith("Unrecognized") ? [] : issue.message.split(" ");
    return issue.keys.map((key) => ({
      keys: [...keys, key],
      message: `Unknown key "${formatKeys([...keys, key])}".`,
      hint: didYouMean(key, known) ?? (known[0] ? `The keys here are: ${known.join(", ")}.` : "Remove it."),
    }));
  }
  if (issue.code === "custom") return [{ keys, message: issue.message, hint: issue.params?.hint }];
  if (value === undefined && keys.length > 0) return [{ keys, message: `${name} is missing.`, hint: "Add it." }];
  if (issue.code === "invalid_type") {
    const message = `${name} must be ${KINDS[issue.expected] ?? issue.expected}, not ${show(value)}.`;
    return [{ keys, message, hint: fixFor(issue.expected, value) }];
  }
  if (issue.code === "invalid_value") {
    const message = `${name} must be ${issue.values.map(show).join(" or ")}, not ${show(value)}.`;
    return [{ keys, message, hint: didYouMean(String(value), issue.values.map(String)) }];
  }
  return [{ keys, message: `${name} cannot be ${show(value)}. ${issue.message}.` }];
}

/** Checks a value against a schema, and words each fault for the person who wrote the value. */
export function check<T>(schema: z.ZodType<T>, value: unknown): { value: T | undefined; faults: Fault[] } {
  const result = schema.safeParse(value);
  if (result.success) return { value: result.data, faults: [] };
  return { value: undefined, faults: result.error.issues.flatMap((issue) => faultsOf(issue, value)) };
}

/** Joins the messages and suggested fixes of all faults into one text. */
export function formatFaults(faults: readonly Fault[]): string {
  return faults.map(({ message, hint }) => (hint ? `${message} ${hint}` : message)).join(" ");
}

/** Checks the value at `keys` in a document. Each fault is an error with its line. */
export function validate<T>(schema: z.ZodType<T>, source: Document, keys: KeyPath, code: DiagnosticCode): Reading<T> {
  const { value, faults } = check(schema, valueAt(source.value, keys));
  const diagnostics = faults.map(({ keys: below, message, hint }) =>
    problemAt(source, [...keys, ...below], { severity: "error", code, message, hint }),
  );
  return { value, diagnostics };
}
