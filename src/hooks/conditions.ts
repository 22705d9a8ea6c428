import { isObject } from "../json.js";
import type { HookDeclaration } from "./declaration.js";
import { payloadFieldOf } from "./events/families.js";
import { type Occurrence, read } from "./events/occurrence.js";
import { compilePattern } from "./pattern.js";

/** One thing that must hold for a hook to run. */
export interface Condition {
  /** The matcher field, as the declaration names it. */
  field: string;
  pattern: string;
  test(value: string): boolean;
}

/** The text that a matcher field is tried on. An absent field is empty, and an absent flag is false. */
export function subjectOf(occurrence: Occurrence, field: string): string {
  if (field === "tool_read_only") return String(read(occurrence, "read_only") === true);
  const { row, payload } = occurrence;
  const kind =
    field === "tool_name" && row.family === "permission" && isObject(payload.tool_call) && payload.tool_call.kind;
  const value = kind || read(occurrence, payloadFieldOf(field));
  return typeof value === "string" ? value : "";
}

/** AGH's documents say `user` where AGH itself sends `user_message`. */
const USER_INPUT = ["user", "user_message"];

function conditionOf(field: string, wanted: string | boolean): Condition {
  const pattern = String(wanted);
  const compiled = compilePattern(pattern);
  const test = compiled.fault === undefined ? compiled.test : () => false;
  if (field !== "input_class") return { field, pattern, test };
  return { field, pattern, test: (value) => (USER_INPUT.includes(value.trim()) ? USER_INPUT.some(test) : test(value)) };
}

/** Compiles a declaration's matcher. */
export function conditionsOf({ matcher }: HookDeclaration): Condition[] {
  return Object.entries(matcher).map(([field, wanted]) => conditionOf(field, wanted));
}
