import { isObject } from "../json.js";
import type { HookDeclaration } from "./declaration.js";
import { payloadFieldOf } from "./events/families.js";
import { type Occurrence, read } from "./events/occurrence.js";
import { EVENTS } from "./events/table.js";
import { compilePattern, type Pattern } from "./pattern.js";
import { compileSubjectMatcher, matchedFace } from "./subject-matcher.js";

/** One thing that must hold for a hook to run. */
export interface Condition {
  /** The matcher field, as the declaration names it. */
  field: string;
  /** The payload field that it is tried on. */
  subject: string;
  pattern: string;
  test(value: string): boolean;
}

const CALL_KIND = "tool_call.kind";

/** AGH's documents say `user` where AGH itself sends `user_message`. */
const USER_INPUT = ["user", "user_message"];

/** The text that a condition is tried on. An absent field is empty, and an absent flag is false. */
export function subjectOf(occurrence: Occurrence, subject: string): string {
  if (subject === "read_only") return String(read(occurrence, subject) === true);
  const { tool_call } = occurrence.payload;
  const value =
    subject === CALL_KIND
      ? (isObject(tool_call) && tool_call.kind) || read(occurrence, "tool_name")
      : read(occurrence, subject);
  return typeof value === "string" ? value : "";
}

const testOf = (pattern: Pattern) => (pattern.fault === undefined ? pattern.test : () => false);

/** Compiles a declaration's matchers. */
export function conditionsOf({ event, protocol, matcher, subjectMatcher }: HookDeclaration): Condition[] {
  const conditions = Object.entries(matcher).map(([field, wanted]): Condition => {
    const pattern = String(wanted);
    const subject = field === "tool_name" && EVENTS[event].family === "permission" ? CALL_KIND : payloadFieldOf(field);
    const test = testOf(compilePattern(pattern));
    const either = (value: string) => (USER_INPUT.includes(value.trim()) ? USER_INPUT.some(test) : test(value));
    return { field, subject, pattern, test: field === "input_class" ? either : test };
  });
  const { subject } = matchedFace(event, protocol);
  if (!subjectMatcher || !subject) return conditions;
  const test = testOf(compileSubjectMatcher(subjectMatcher, event, protocol));
  return [...conditions, { field: "matcher", subject, pattern: subjectMatcher, test }];
}
