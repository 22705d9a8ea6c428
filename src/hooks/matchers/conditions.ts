import { isObject } from "../../base/json.js";
import { payloadFieldOf } from "../../events/families.js";
import { type HookEvent, readField } from "../../events/hook-event.js";
import { EVENTS } from "../../events/table.js";
import { otherNameOf } from "../../events/tools.js";
import type { HookDeclaration } from "../declaration.js";
import { compileGlob, type Pattern } from "./glob.js";
import { compileSubjectMatcher, matchedMapping } from "./subject-matcher.js";

/** A condition that an event must meet for a hook to run. */
export interface Condition {
  /** The matcher field, as the declaration names it. */
  field: string;
  /** The payload field that the condition tests. */
  subject: string;
  pattern: string;
  test(value: string): boolean;
}

const CALL_KIND = "tool_call.kind";

/** AGH's documentation says `user`, but AGH sends `user_message`. Both are accepted. */
const USER_INPUT = ["user", "user_message"];

/** The text that a condition tests. A missing field is empty, and a missing flag is "false". */
export function subjectOf(event: HookEvent, subject: string): string {
  if (subject === "read_only") return String(readField(event, subject) === true);
  const { tool_call } = event.payload;
  const value =
    subject === CALL_KIND
      ? (isObject(tool_call) && tool_call.kind) || readField(event, "tool_name")
      : readField(event, subject);
  return typeof value === "string" ? value : "";
}

const testOf = (pattern: Pattern) => (pattern.fault === undefined ? pattern.test : () => false);

/** Compiles a declaration's matchers. */
export function conditionsOf({ event, protocol, matcher, subjectMatcher }: HookDeclaration): Condition[] {
  const conditions = Object.entries(matcher).map(([field, wanted]): Condition => {
    const pattern = String(wanted);
    const subject = field === "tool_name" && EVENTS[event].family === "permission" ? CALL_KIND : payloadFieldOf(field);
    const glob = testOf(compileGlob(pattern));
    const test = field === "tool_name" ? (value: string) => glob(value) || otherNameOf(value) === pattern : glob;
    const either = (value: string) => (USER_INPUT.includes(value.trim()) ? USER_INPUT.some(test) : test(value));
    return { field, subject, pattern, test: field === "input_class" ? either : test };
  });
  const { subject } = matchedMapping(event, protocol);
  if (!subjectMatcher || !subject) return conditions;
  const test = testOf(compileSubjectMatcher(subjectMatcher, event, protocol));
  return [...conditions, { field: "matcher", subject, pattern: subjectMatcher, test }];
}
