// The `matcher` of a Claude Code or SkillKit hook. It is tested against one field of the event, called the subject.
import { didYouMean } from "../../base/suggest.js";
import type { DialectMapping } from "../../events/row.js";
import { EVENTS, type EventId } from "../../events/table.js";
import { BUILT_IN_TOOLS } from "../../events/tools.js";
import type { ProtocolName } from "../declaration.js";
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

/** Compiles a matcher by its dialect's rules. */
export function compileSubjectMatcher(matcher: string, event: EventId, protocol: ProtocolName): Pattern {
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

/** Returns a warning and a suggested fix if a matcher cannot work as its author probably intended. */
export function matcherWarning(
  matcher: string,
  event: EventId,
  protocol: ProtocolName,
): { message: string; hint: string } | undefined {
  const { subject, values, name = event } = matchedMapping(event, protocol);
  if (!subject)
    return { message: `${name} takes no matcher, so this hook runs every time.`, hint: "Remove the matcher." };
  const never = (part: string, hint: string) => ({ message: `The matcher "${part}" can never match.`, hint });
  const isTool = subject === "tool_name";
  // Tool names are ASCII. Any other character is usually a full-width bar, a curly quote or an invisible space.
  const [nonAscii] = (isTool && /[^\0-~]/u.exec(matcher)) || [];
  if (nonAscii) {
    const code = (nonAscii.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
    return {
      message: `The matcher has "${nonAscii}" (U+${code}), which is not in any tool name.`,
      hint: "Retype it in ASCII.",
    };
  }
  const rule = /(?:^|\|)(\w+)\(.*\)/.exec(matcher.slice(0, 200));
  if (isTool && rule && BUILT_IN_TOOLS.includes(rule[1] ?? "") && !/\(\w+(\|\w+)*\)|\)[?*]/.test(matcher)) {
    return never(
      matcher,
      `A matcher sees only the tool's name. Match "${rule[1]}", and put the rule in the handler's "if".`,
    );
  }
  const names = protocol === "skillkit" ? undefined : namesIn(matcher, event);
  for (const each of names ?? []) {
    const cased = BUILT_IN_TOOLS.find((tool) => tool !== each && tool.toLowerCase() === each.toLowerCase());
    if (isTool && cased) return never(each, `Case matters: write "${cased}".`);
    if (isTool && /^mcp__(?!.*__.)/.test(each))
      return never(each, `For all of a server's tools, write "${each.replace(/_+$/, "")}__.*".`);
    if (isTool && each.includes(" ")) return never(each, "Put | between the names of tools.");
    if (values && !values.includes(each))
      return never(each, didYouMean(each, values) ?? `It can be: ${values.join(", ")}.`);
  }
  const { fault, test } = { test: () => true, ...compileSubjectMatcher(matcher, event, protocol) };
  return fault === undefined && values && !values.some(test)
    ? never(matcher, `It can be: ${values.join(", ")}.`)
    : undefined;
}
