import { isObject } from "../base/json.js";
import { PATCH_TOOL } from "../events/translated-call.js";
import { CallerFolders, type CallerHints, currentFolder, type RulePlace } from "./caller-paths.js";
import { commandTouches, partIsAllowed } from "./command-rules.js";
import { globMayFit, pathFits, pathMayFit } from "./path-rules.js";
import { type ShellFile, shellFiles } from "./shell-files.js";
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
export interface ToolCall extends CallerHints {
  tool_name: unknown;
  tool_input?: unknown;
  /** Set if the call is one file of a patch. A rule for the patch tool then covers it too. */
  isFromPatch?: boolean;
}

const READERS = ["read", "grep", "glob", "ls", "notebookread"];
const WRITERS = ["edit", "write", "multiedit", "notebookedit"];
/** How much of a command a refusal quotes. */
const MAX_QUOTED = 200;
const ALIASES = new Map([
  ["task", "agent"],
  ["multiedit", "edit"],
]);

/** `Server:tool` is another way to write `mcp__Server__tool`. */
const asMcpName = (name: string) => (name.startsWith("mcp__") ? name : name.replace(/^([^:]+):(.+)$/, "mcp__$1__$2"));

/** Parses one rule. Returns `undefined` if the text is not a rule. */
export function parseToolRule(text: string): ToolRule | undefined {
  const typed = text.trim();
  const [, name, inner] = /^([\w*][\w.*:-]*) ?(?:\((.*)\))?$/s.exec(typed) ?? [];
  if (!name) return undefined;
  const tool = asMcpName(name);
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
  const lower = asMcpName(tool).toLowerCase();
  return ALIASES.get(lower) ?? lower;
}

function namesTool({ tool, specifier }: ToolRule, called: string): boolean {
  const [ruled, name] = [canonical(tool), canonical(called)];
  if (specifier && ruled === "read") return READERS.includes(name);
  if (specifier && ruled === "edit") return WRITERS.includes(name);
  const wholeServer = ruled.startsWith("mcp__") && !ruled.includes("__", 5);
  return fitsWildcard(wholeServer ? `${ruled}__*` : ruled, name);
}

const namesPatchOf = ({ tool, specifier }: ToolRule, { isFromPatch }: ToolCall) =>
  isFromPatch === true && specifier === undefined && tool === PATCH_TOOL;

function textIn(input: unknown, ...keys: string[]): string | undefined {
  const values = isObject(input) ? keys.map((key) => input[key]) : [input];
  return values.find((value) => typeof value === "string");
}

/** Reads the skill name and arguments from the input of the `Skill` tool. Agents use different keys for them. */
export function skillCalled(input: unknown): { name: string; args: string } | undefined {
  const [, name, rest] = /^\/?(\S+)\s*(.*)$/s.exec(textIn(input, "skill", "command", "name")?.trim() ?? "") ?? [];
  return name ? { name, args: (isObject(input) && textIn(input, "args")?.trim()) || rest || "" } : undefined;
}

const usesPaths = (tool: string) => READERS.includes(tool) || WRITERS.includes(tool);

/** The file or folder that a call of a file tool names. Returns `undefined` if the input does not show it. */
function pathIn(tool: string, input: unknown): string | undefined {
  if (tool === "glob" && /^([/~\\]|[a-z]:)|\.\./i.test(textIn(input, "pattern") ?? "")) return undefined;
  return textIn(input, "file_path", "notebook_path", "path") ?? (tool === "grep" || tool === "glob" ? "." : undefined);
}

/** Whether a call of a tool that uses no files matches a specifier. Returns `undefined` if the input does not show it. */
function fits(specifier: string, tool: string, input: unknown): boolean | undefined {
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
export function ruleTouches(rule: ToolRule, call: ToolCall, place: RulePlace): boolean {
  const { tool_name, tool_input } = call;
  if (typeof tool_name !== "string" || !(namesTool(rule, tool_name) || namesPatchOf(rule, call))) return false;
  const { specifier } = rule;
  if (specifier === undefined) return true;
  const tool = canonical(tool_name);
  if (usesPaths(tool)) {
    const path = pathIn(tool, tool_input);
    const glob = isObject(tool_input) && textIn(tool_input, tool === "glob" ? "pattern" : "glob");
    const caller = new CallerFolders(call, place);
    if (path === undefined || pathMayFit(specifier, path, caller)) return true;
    return typeof glob === "string" && globMayFit(specifier, path || ".", glob, caller);
  }
  if (tool !== "bash") return fits(specifier, tool, tool_input) ?? true;
  const command = textIn(tool_input, "command");
  if (command === undefined || fitsWords(specifier, command.trim())) return true;
  return commandTouches(specifier, shellParts(command));
}

/** A shell's use of a file, as the call of a file tool that path rules apply to. */
function asFileCall({ path, writes }: ShellFile, { cwd, transcript_path }: ToolCall): ToolCall {
  return { tool_name: writes ? "Write" : "Read", tool_input: { file_path: path }, cwd, transcript_path };
}

/** A rule that denies a call. `file` is set if the rule is about a file that a shell command may open. */
export interface Refusal extends ToolRule {
  file?: ShellFile;
}

/** Returns the first rule that denies a call. A path rule also applies to the files that a shell command opens. */
export function refusingRule(rules: readonly ToolRule[], call: ToolCall, place: RulePlace): Refusal | undefined {
  const direct = rules.find((rule) => ruleTouches(rule, call, place));
  if (direct || canonical(String(call.tool_name)) !== "bash") return direct;
  const onPaths = rules.filter(({ tool, specifier }) => specifier && usesPaths(canonical(tool)));
  for (const file of onPaths.length > 0 ? shellFiles(textIn(call.tool_input, "command") ?? "") : []) {
    const rule = onPaths.find((each) => ruleTouches(each, asFileCall(file, call), place));
    if (rule) return { ...rule, file };
  }
  return undefined;
}

/** What rules leave uncovered in a call. `part` describes it, if it is one part of a shell command. */
export interface Uncovered {
  part?: string;
}

function uncoveredInCommand(
  rules: readonly ToolRule[],
  patterns: string[],
  call: ToolCall,
  place: RulePlace,
): Uncovered | undefined {
  const command = textIn(call.tool_input, "command")?.trim();
  if (!command || patterns.length === 0) return {};
  if (patterns.some((pattern) => !pattern.includes("*") && pattern === command)) return undefined;
  const { parts, sound, opaque } = shellParts(command);
  if (!sound) return { part: "a command that cannot be parsed, or is too long" };
  if (opaque) return { part: "a construct that can run text as code, such as arithmetic, [[ ]] or a function" };
  if (parts.every(({ words }) => words.length === 0)) return {};
  const quoted = (text: string) => `\`${text.length > MAX_QUOTED ? `${text.slice(0, MAX_QUOTED)}...` : text}\``;
  const part = parts.find((each) => !partIsAllowed(patterns, each));
  if (part) return { part: quoted([...part.assignments, ...part.words].map(({ typed }) => typed).join(" ")) };
  const isCovered = (file: ShellFile) =>
    !/^\/dev\/(tcp|udp)\//.test(file.path ?? file.typed) &&
    (!file.writes || !uncoveredBy(rules, asFileCall(file, call), place));
  const file = shellFiles(command).find((each) => each.redirected && !isCovered(each));
  return file && { part: `the redirection to ${quoted(file.typed)}` };
}

/** Returns `undefined` if the rules together allow every part of a call. A call that cannot be analysed is not allowed. */
export function uncoveredBy(rules: readonly ToolRule[], call: ToolCall, place: RulePlace): Uncovered | undefined {
  const { tool_name, tool_input } = call;
  if (typeof tool_name !== "string") return {};
  const own = rules.filter((rule) => namesTool(rule, tool_name) || namesPatchOf(rule, call));
  const patterns = own.flatMap(({ specifier }) => specifier ?? []);
  if (patterns.length < own.length) return undefined;
  const tool = canonical(tool_name);
  if (tool === "bash") return uncoveredInCommand(rules, patterns, call, place);
  const path = pathIn(tool, tool_input);
  const covers = (pattern: string) =>
    usesPaths(tool)
      ? path !== undefined && pathFits(pattern, path, place, currentFolder(call, place))
      : fits(pattern, tool, tool_input);
  return patterns.some(covers) ? undefined : {};
}
