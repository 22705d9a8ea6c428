// The `matcher` of a Claude Code or SkillKit hook. It is tested against one field of the event, called the subject.
import { didYouMean } from "../../base/suggest.js";
import type { DialectMapping } from "../../events/row.js";
import { EVENTS, type EventId } from "../../events/table.js";
import { otherNameOf } from "../../events/tools.js";
import type { ProtocolName } from "../declaration.js";
import { doubtToolList, doubtToolRegex, type MatcherWarning, neverMatches } from "./dead-matchers.js";
import type { Pattern } from "./glob.js";
import { compileRegex } from "./regex.js";

/** Whether a matcher matches everything. */
export const isOpen = (matcher: string) => ["", "*", ".*"].includes(matcher.trim());

/** Returns the dialect mapping whose `subject` this protocol's matchers test. */
export function matchedMapping(event: EventId, protocol: ProtocolName): DialectMapping {
  const { claude, skillkit } = EVENTS[event];
  return (protocol === "skillkit" ? skillkit : (claude ?? skillkit)) ?? {};
}

/** The names that a Claude Code matcher lists, or `undefined` if the matcher is a regular expression. */
function namesIn(matcher: string, event: EventId): string[] | undefined {
  const plain = event === "FileChanged" || event === "StopFailure" ? /^[\w|]+$/ : /^[\w ,|-]+$/;
  return plain.test(matcher)
    ? matcher
        .split(/[|,]/)
        .map((name) => name.trim())
        .filter(Boolean)
    : undefined;
}

function compileInDialect(matcher: string, event: EventId, protocol: ProtocolName): Pattern {
  if (protocol !== "skillkit") {
    const names = namesIn(matcher, event);
    return names ? { test: (value) => names.includes(value) } : compileRegex(matcher, false);
  }
  const regex = compileRegex(matcher, true);
  if (regex.fault !== undefined || EVENTS[event].family !== "tool") return regex;
  // SkillKit's own name for the tool that Claude Code calls Bash.
  const shell = matcher.toLowerCase().includes("shell");
  return { test: (value) => regex.test(value) || (shell && value === "Bash" && regex.test("Shell")) };
}

/** Compiles a matcher by its dialect's rules. A tool that has two names matches under both. */
export function compileSubjectMatcher(matcher: string, event: EventId, protocol: ProtocolName): Pattern {
  const pattern = compileInDialect(matcher, event, protocol);
  // A matcher that excludes one of the names would match by the other.
  if (
    pattern.fault !== undefined ||
    matchedMapping(event, protocol).subject !== "tool_name" ||
    matcher.includes("(?!")
  ) {
    return pattern;
  }
  return { test: (value) => pattern.test(value) || pattern.test(otherNameOf(value)) };
}

/** Returns a warning and a suggested fix if a matcher cannot work as its author probably intended. */
export function matcherWarning(matcher: string, event: EventId, protocol: ProtocolName): MatcherWarning | undefined {
  const { subject, values, name = event } = matchedMapping(event, protocol);
  if (!subject) {
    return { message: `${name} takes no matcher, so this hook runs every time.`, hint: "Remove the matcher." };
  }
  const names = protocol === "skillkit" ? undefined : namesIn(matcher, event);
  if (subject === "tool_name") return names ? doubtToolList(names) : doubtToolRegex(matcher, protocol === "skillkit");
  if (!values) return undefined;
  const choices = `It can be: ${values.join(", ")}.`;
  const unknown = names?.find((each) => !values.includes(each));
  if (unknown) return neverMatches(unknown, didYouMean(unknown, values) ?? choices);
  const pattern = compileSubjectMatcher(matcher, event, protocol);
  return pattern.fault === undefined && !values.some(pattern.test) ? neverMatches(matcher, choices) : undefined;
}
