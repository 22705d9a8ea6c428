import { resolve } from "pathe";
import { isObject } from "../base/json.js";
import { commandTouches, partIsAllowed } from "./command-rules.js";
import { pathFits, type RulePlace } from "./path-rules.js";
import { shellParts } from "./shell-parts.js";
import { fitsWildcard, fitsWords } from "./wildcard.js";

/** A permission rule: `Tool`, or `Tool(specifier)`. */
export interface ToolRule {
  /** The rule as the user wrote it. */
  text: string;
  /** The tool name, which may contain `*`. `Server:tool` is stored as `mcp__Server__tool`. */
  tool: string;
  /** Absent if the rule applies to every call of the tool. */
  specifier?: string;
}

/** The fields of a payload that describe a tool call. */
export interface ToolCall {
  tool_name: unknown;
  tool_input?: unknown;
  /** The working directory that the agent reports. Deny rules are also checked against it. Allow rules never are. */
  cwd?: unknown;
}

const READERS = ["read", "grep", "glob", "ls", "notebookread"];
const WRITERS = ["edit", "write", "multiedit", "notebookedit"];
const ALIASES = new Map([
  ["task", "agent"],
  ["multiedit", "edit"],
]);

/** Parses one rule. Returns `undefined` if the text is not a rule. */
export function parseToolRule(text: string): ToolRule | undefined {
  const typed = text.trim();
  const [, name, inner] = /^([\w*][\w.*:-]*) ?(?:\((.*)\))?$/s.exec(typed) ?? [];
  if (!name) return undefined;
  const tool = name.startsWith("mcp__") ? name : name.replace(/^([^:]+):(.+)$/, "mcp__$1__$2");
  const specifier = inner?.trim();
  return specifier && specifier !== "*" ? { text: typed, tool, specifier } : { text: typed, tool };
}

/** Splits a list of rules at the commas, semicolons and spaces that are outside parentheses. */
export function splitToolRules(text: string): string[] {
  const rules: string[] = [];
  let [start, depth] = [0, 0];
  for (let at = 0; at <= text.length; at++) {
    const character = text[at];
    if (character === "(") depth++;
    else if (character === ")") depth = Math.max(0, depth - 1);
    else if (character === undefined || (depth === 0 && /[\s,;]/.test(character) && text[at + 1] !== "(")) {
      const rule = text.slice(start, at).replace(/^[["'`]{1,3}|[\]"'`]{1,3}$/g, "");
      if (rule && rule !== "-") rules.push(rule);
      start = at + 1;
    }
  }
  return rules;
}

function canonical(tool: string): string {
  const lower = tool.toLowerCase();
  return ALIASES.get(lower) ?? lower;
}

function namesTool({ tool, specifier }: ToolRule, called: string): boolean {
  const [ruled, name] = [canonical(tool), canonical(called)];
  if (specifier && ruled === "read") return READERS.includes(name);
  if (specifier && ruled === "edit") return WRITERS.includes(name);
  const wholeServer = ruled.startsWith("mcp__") && !ruled.includes("__", 5);
  return fitsWildcard(wholeServer ? `${ruled}__*` : ruled, name);
}

function textIn(input: unknown, ...keys: string[]): string | undefined {
  const values = isObject(input) ? keys.map((key) => input[key]) : [input];
  return values.find((value) => typeof value === "string");
}

/** Reads the skill name and arguments from the input of the `Skill` tool. Agents use different keys for them. */
export function skillCalled(input: unknown): { name: string; args: string } | undefined {
  const [, name, rest] = /^\/?(\S+)\s*(.*)$/s.exec(textIn(input, "skill", "command", "name")?.trim() ?? "") ?? [];
  return name ? { name, args: (isObject(input) && textIn(input, "args")?.trim()) || rest || "" } : undefined;
}

/** Whether a call of a tool other than Bash matches a specifier. Returns `undefined` if the input does not show it. */
function fits(specifier: string, tool: string, input: unknown, place: RulePlace, ignoreCase: boolean) {
  if (READERS.includes(tool) || WRITERS.includes(tool)) {
    const searches = tool === "grep" || tool === "glob";
    const path = textIn(input, "file_path", "notebook_path", "path") ?? (searches ? "." : undefined);
    if (tool === "glob" && /^[/~]|\.\./.test(textIn(input, "pattern") ?? "")) return undefined;
    return path === undefined ? undefined : pathFits(specifier, path, place, ignoreCase);
  }
  if (tool === "webfetch") {
    const url = textIn(input, "url") ?? "";
    if (!URL.canParse(url)) return undefined;
    if (!specifier.startsWith("domain:")) return fitsWildcard(specifier, new URL(url).href);
    return fitsWildcard(specifier.slice(7).trim().toLowerCase(), new URL(url).hostname.replace(/\.$/, ""));
  }
  if (tool === "skill") {
    const called = skillCalled(input);
    const pattern = specifier.replace(/^\//, "");
    if (!called) return undefined;
    // `Skill(kit:*)` matches a namespace. `Skill(name)` matches that skill with any arguments.
    return fitsWildcard(pattern, called.name) || fitsWords(pattern, `${called.name} ${called.args}`.trim());
  }
  const subject = textIn(input, ...(tool === "agent" ? ["subagent_type"] : ["command", "query"]));
  if (subject === undefined || (tool === "powershell" && /[;|&\n`$(<>]/.test(subject))) return undefined;
  const patterns = tool === "agent" ? specifier.split(/ ?, ?/) : [specifier];
  return patterns.some((pattern) => fitsWords(pattern, subject.trim()));
}

/** Whether any part of a call matches a rule, or could match it. Deny rules and a handler's `if` use this test. */
export function ruleTouches(rule: ToolRule, { tool_name, tool_input, cwd }: ToolCall, place: RulePlace): boolean {
  if (typeof tool_name !== "string" || !namesTool(rule, tool_name)) return false;
  if (rule.specifier === undefined) return true;
  const tool = canonical(tool_name);
  const { specifier } = rule;
  const places =
    typeof cwd === "string" && cwd ? [place, { ...place, workspace: resolve(place.workspace, cwd) }] : [place];
  if (tool !== "bash") return places.some((each) => fits(specifier, tool, tool_input, each, true) ?? true);
  const command = textIn(tool_input, "command");
  if (command === undefined || fitsWords(rule.specifier, command.trim())) return true;
  return commandTouches(rule.specifier, shellParts(command));
}

/** Returns the first rule that denies a call. A path rule also applies to the redirections in a shell command. */
export function refusingRule(rules: readonly ToolRule[], call: ToolCall, place: RulePlace): ToolRule | undefined {
  const onPaths = rules.filter(({ tool, specifier }) => specifier && canonical(tool) !== "bash");
  const isShell = onPaths.length > 0 && canonical(String(call.tool_name)) === "bash";
  const redirected = (isShell ? shellParts(textIn(call.tool_input, "command") ?? "").redirects : []).map(
    ({ target, writes }) => ({
      tool_name: writes ? "Write" : "Read",
      tool_input: target.dynamic ? {} : { file_path: target.value },
      cwd: call.cwd,
    }),
  );
  return (
    rules.find((rule) => ruleTouches(rule, call, place)) ??
    onPaths.find((rule) => redirected.some((each) => ruleTouches(rule, each, place)))
  );
}

/** Whether the rules together allow every part of a call. A call that cannot be analysed is not allowed. */
export function rulesCover(rules: readonly ToolRule[], { tool_name, tool_input }: ToolCall, place: RulePlace): boolean {
  if (typeof tool_name !== "string") return false;
  const own = rules.filter((rule) => namesTool(rule, tool_name));
  const patterns = own.flatMap(({ specifier }) => specifier ?? []);
  if (patterns.length < own.length) return true;
  const tool = canonical(tool_name);
  if (tool !== "bash") return patterns.some((pattern) => fits(pattern, tool, tool_input, place, false));

  const command = textIn(tool_input, "command")?.trim();
  if (!command || patterns.length === 0) return false;
  if (patterns.some((pattern) => !pattern.includes("*") && pattern === command)) return true;
  const { parts, redirects, sound, opaque } = shellParts(command);
  const changesDirectory = parts.some(({ words }) => words.some(({ value }) => /^(cd|pushd|popd)$/.test(value)));
  const mayWrite = ({ target: { value, dynamic } }: (typeof redirects)[number]) => {
    const isKnown = !dynamic && !/^~[^/]/.test(value) && (!changesDirectory || value.startsWith("/"));
    return rulesCover(rules, { tool_name: "Write", tool_input: isKnown ? { file_path: value } : {} }, place);
  };
  return (
    sound &&
    !opaque &&
    parts.some(({ words }) => words.length > 0) &&
    parts.every((part) => partIsAllowed(patterns, part)) &&
    redirects.every((each) => !/^\/dev\/(tcp|udp)\//.test(each.target.value) && (!each.writes || mayWrite(each)))
  );
}
