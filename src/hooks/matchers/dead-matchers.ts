// Matchers that are valid, but can never match what their author meant. A guard behind one would never run.
import { isNearMiss } from "../../base/near-miss.js";
import { BUILT_IN_TOOLS } from "../../events/tools.js";

/** What is wrong with a matcher, and the suggested fix. */
export interface MatcherWarning {
  message: string;
  hint: string;
}

/** The warning for a matcher, or a part of one, that can never match. */
export function neverMatches(matcher: string, hint: string): MatcherWarning {
  return { message: `The matcher "${matcher}" can never match.`, hint };
}

/** Warns of a misspelt built-in tool, unless the tool that was meant is among `others`. */
function doubtToolName(name: string, others: readonly string[] = []): MatcherWarning | undefined {
  if (BUILT_IN_TOOLS.includes(name)) return undefined;
  const cased = BUILT_IN_TOOLS.find((tool) => tool.toLowerCase() === name.toLowerCase());
  const meant = cased ?? BUILT_IN_TOOLS.find((tool) => isNearMiss(name, tool));
  if (!meant || others.includes(meant)) return undefined;
  if (cased) return neverMatches(name, `Case matters: write "${cased}".`);
  return { message: `The matcher "${name}" is not the name of a built-in tool.`, hint: `Did you mean "${meant}"?` };
}

/** Tool names are ASCII. Any other character is usually a full-width bar, a curly quote or an invisible space. */
function doubtCharacters(matcher: string): MatcherWarning | undefined {
  const [character] = /[^\0-~]/u.exec(matcher) ?? [];
  if (!character) return undefined;
  const code = (character.codePointAt(0) ?? 0).toString(16).toUpperCase().padStart(4, "0");
  return {
    message: `The matcher has "${character}" (U+${code}), which is not in any tool name.`,
    hint: "Retype it in ASCII.",
  };
}

/** Checks the names that a Claude Code matcher of tools lists. */
export function doubtToolList(names: readonly string[]): MatcherWarning | undefined {
  for (const name of names) {
    if (/^mcp__(?!.*__.)/.test(name)) {
      return neverMatches(name, `For all of a server's tools, write "${name.replace(/_+$/, "")}__.*".`);
    }
    const warning = name.includes(" ")
      ? neverMatches(name, "Put | between the names of tools.")
      : doubtToolName(name, names);
    if (warning) return warning;
  }
  return undefined;
}

/** Checks a regular expression for tool names. */
export function doubtToolRegex(matcher: string, ignoreCase: boolean): MatcherWarning | undefined {
  const unusual = doubtCharacters(matcher);
  if (unusual) return unusual;
  const start = matcher.slice(0, 200);
  const tool = /(?:^|\|)(\w+)\(.*\)/.exec(start)?.[1] ?? "";
  if (BUILT_IN_TOOLS.includes(tool) && !/\(\w+(\|\w+)*\)|\)[?*]/.test(start)) {
    const hint = `A matcher sees only the tool's name. Match "${tool}", and put the rule in the handler's "if".`;
    return neverMatches(matcher, hint);
  }
  if (/==|!=|&&|\btool_input\b/.test(start)) {
    const hint =
      'Match the name of the tool, as in "Bash", and put a rule such as "Bash(make *)" in the handler\'s "if".';
    // An empty alternative matches every name.
    return matcher.includes("||")
      ? { message: "A matcher is not an expression, so this hook runs for every tool.", hint }
      : neverMatches(matcher, `A matcher is not an expression. ${hint}`);
  }
  const [stray] = /[\s"',](?![*?])|^\/.*\/\w*$/.exec(start.replace(/\[[^\]]*\]|\{[^}]*\}/g, "")) ?? [];
  if (stray)
    return neverMatches(matcher, 'Write names with no spaces, commas, quotes or slashes, as in "Edit|Write.*".');
  // `^Bsah$` and `^(Edit|Wirte)$` are lists of names too.
  const names = /^\^?(?:\((?:\?:)?)?([\w|]+)\)?\$?$/.exec(start)?.[1]?.split("|") ?? [];
  const folded = (text: string) => (ignoreCase ? text.toLowerCase() : text);
  const unknown = names.filter((name) => !BUILT_IN_TOOLS.some((each) => folded(each).includes(folded(name))));
  return unknown.map((name) => doubtToolName(name, names)).find(Boolean);
}

/** Checks one field of an AGH matcher. Its pattern is a glob, which is often written as a list or a regular expression. */
export function doubtGlob(field: string, typed: string): MatcherWarning | undefined {
  const pattern = typed.trim();
  const isTool = field === "tool_name";
  const outsideClasses = pattern.replace(/\[[^\]]*\]/g, "?");
  if (/\||\{.*,.*\}/.test(outsideClasses) || (isTool && /[\s,]/.test(outsideClasses))) {
    return neverMatches(pattern, "An AGH matcher is one glob, not a list. Declare the hook once for each name.");
  }
  const isRegex = /^(\^|\.[*+])|\$$|__\.[*+]/.test(pattern);
  if (isRegex || (isTool && BUILT_IN_TOOLS.some((tool) => pattern.startsWith(`${tool}.`)))) {
    const glob = pattern.replace(/^\^|\$$/g, "").replace(/\.[*+]/g, "*");
    return neverMatches(pattern, `An AGH matcher is a glob, not a regular expression. Write "${glob}".`);
  }
  if (!isTool) return undefined;
  if (pattern.includes("(")) return neverMatches(pattern, "A matcher sees only the tool's name, not its input.");
  if (/^mcp__(?!.*__.)[\w-]+$/.test(pattern)) {
    return neverMatches(pattern, `For all of a server's tools, write "${pattern.replace(/_+$/, "")}__*".`);
  }
  return doubtCharacters(pattern) ?? (/^\w+$/.test(pattern) ? doubtToolName(pattern) : undefined);
}
