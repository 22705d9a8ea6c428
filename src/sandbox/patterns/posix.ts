// The patterns of grep, sed, awk and bash, respelled in the syntax that `compilePattern` reads.
import { LONGEST } from "./compile.js";

/** Marks a text in a `[[ =~ ]]` pattern as one that stands for itself. Unicode keeps U+FFFF for such private uses. */
export const quoted = (text: string): string => text.replace(/\W/gu, "\uffff$&");

const plain = (character: string) => character.replace(/[\\^$.*+?()[\]{}|-]/, "\\$&");

const POSIX_MEMBER = /\[:\w+:\]|\[[.=].[.=]\]|\uffff.|./suy;
const SED_MEMBER = /\[:\w+:\]|\[[.=].[.=]\]|\\[nrtfv\\]|\\x[\da-fA-F]{2}|./suy;
const AWK_MEMBER = /\[:\w+:\]|\[[.=].[.=]\]|\\x[\da-fA-F]{2}|\\.|./suy;
const GLOB_MEMBER = /\[:\w+:\]|\[[.=].[.=]\]|\\.|./suy;
const CHARACTER_ESCAPE = /^\\([nrtfv]|x..)$/;

/** Reads the brackets that open at `start`. It gives them respelled and where they end, unless they never close. */
function brackets(pattern: string, start: number, member: RegExp): [string, number] | undefined {
  const negated = pattern[start + 1] === "^" || (member === GLOB_MEMBER && pattern[start + 1] === "!");
  let members = "";
  member.lastIndex = start + (negated ? 2 : 1);
  for (let [typed] = member.exec(pattern) ?? []; typed; [typed] = member.exec(pattern) ?? []) {
    if (typed === "]" && members) return [`[${negated ? "^" : ""}${members}]`, member.lastIndex];
    const isEscape = member !== GLOB_MEMBER && CHARACTER_ESCAPE.test(typed);
    if (isEscape || typed === "-" || typed.startsWith("[:")) members += typed;
    else members += plain(typed.replace(/^[\\\uffff](.)|^\[[.=](.)..$/su, "$1$2"));
  }
  return undefined;
}

/** The same for a glob, in which a bracket that never closes stands for itself. */
export function globBrackets(glob: string, start: number): [respelled: string, end: number] {
  return brackets(glob, start, GLOB_MEMBER) ?? ["\\[", start + 1];
}

/** Where the brackets that open at `start` in a sed script end. The script's delimiter is no delimiter inside them. */
export function sedBracketsEnd(script: string, start: number): number {
  return brackets(script, start, SED_MEMBER)?.[1] ?? start + 1;
}

/** What macOS's grep reads as Perl does, and GNU's does not. Whoever wrote one meant Perl's. */
const PERL_ESCAPE = /^\\[dDnrt]$|^\\x..$|^\(\?/;

const BASIC_TOKEN = /\[\[:[<>]:\]\]|\\\{\d*,?\d*\\\}|\\x[\da-fA-F]{2}|\\.|./suy;
const EXTENDED_TOKEN = /\[\[:[<>]:\]\]|\{(?:\d+,?|\d*,\d+)\}|\(\?(?:<?[=!]|:|i\))|\\x[\da-fA-F]{2}|[\\\uffff].|./suy;
const SHARED: Record<string, string> = { "\\`": "^", "\\'": "$", "[[:<:]]": "\\b", "[[:>:]]": "\\b" };

/** Whose pattern it is. */
type Reader = "grep" | "sed" | "awk" | "bash";

const MEMBERS = { grep: POSIX_MEMBER, sed: SED_MEMBER, awk: AWK_MEMBER, bash: POSIX_MEMBER };
const KEPT_ESCAPES = { grep: PERL_ESCAPE, sed: CHARACTER_ESCAPE, awk: CHARACTER_ESCAPE, bash: /^$/ };

/** A pattern's tokens, as an extended pattern has them. Brackets come respelled. */
function* tokensOf(pattern: string, extended: boolean, reader: Reader): Generator<string> {
  const token = extended ? EXTENDED_TOKEN : BASIC_TOKEN;
  for (let at = 0, previous = "("; at < pattern.length; ) {
    token.lastIndex = at;
    let typed = token.exec(pattern)?.[0] ?? "";
    if (reader !== "grep" && typed.startsWith("(?")) typed = "(";
    at += typed.length;
    if (typed === "[") {
      const found = brackets(pattern, at - 1, MEMBERS[reader]);
      if (!found) throw new SyntaxError("unmatched [");
      [typed, at] = found;
    } else if (!extended) {
      const begins = previous === "(" || previous === "|";
      const ends = /^(\\[)|]|$)/.test(pattern.slice(at, at + 2));
      const isPlain = { "^": !begins, $: !ends, "*": begins || previous === "^" }[typed] ?? /^[+?(){|]$/.test(typed);
      if (isPlain) typed = `\\${typed}`;
      else if (/^\\([+?()|]$|\{.)/.test(typed)) typed = typed.replaceAll("\\", "");
    }
    previous = typed;
    yield typed;
  }
}

/** The first such thing in what may be a pattern for grep. */
export function perlEscapeIn(pattern: string, extended: boolean): string | undefined {
  try {
    return [...tokensOf(pattern, extended, "grep")].find((token) => PERL_ESCAPE.test(token));
  } catch {
    return undefined;
  }
}

function escaped(token: string, reader: Reader): string {
  if (token.startsWith("\uffff")) return plain(token.slice(1));
  const kept = /^\\[wWsSbB1-9]/.test(token) || KEPT_ESCAPES[reader].test(token);
  return kept ? token : plain(token.slice(1, 2)) + token.slice(2);
}

/** Respells a POSIX pattern with GNU's additions. It throws for one that is not valid. */
export function fromPosix(pattern: string, extended: boolean, reader: Reader): string {
  const tokens = [...tokensOf(pattern, extended, reader)];
  const parts: string[] = [];
  const open: number[] = [];
  let repeated = false;
  for (const [at, token] of tokens.entries()) {
    const repeats = /^([*+?]$|\{.)/.test(token);
    if (repeats) {
      const last = parts.at(-1) ?? "(";
      const hasOperand = last !== "|" && last !== "^" && open.at(-1) !== parts.length - 1 && parts.length > 0;
      if (!hasOperand && reader !== "grep") throw new SyntaxError("nothing to repeat");
      // To Perl a second repeat would make the first lazy.
      if (hasOperand) parts[parts.length - 1] = (repeated ? `(?:${last})` : last) + token.replace("{,", "{0,");
    } else if (token.startsWith("(") && token !== "(?i)") open.push(parts.push(token) - 1);
    else if (token === ")") parts.push(open.length > 0 ? `${parts.splice(open.pop() ?? 0).join("")})` : "\\)");
    else if (token === "\\<") parts.push(/^\w$/.test(tokens[at + 1] ?? "") ? "\\b" : "\\b(?=\\w)");
    else if (token === "\\>") parts.push(/^\w$/.test(tokens[at - 1] ?? "") ? "\\b" : "\\b(?<=\\w)");
    else if (/^[\\\uffff]./su.test(token)) parts.push(SHARED[token] ?? escaped(token, reader));
    else parts.push(SHARED[token] ?? (/^[{}\]]$/.test(token) ? plain(token) : token));
    repeated = repeats;
  }
  // In sed, awk and bash a dot matches a newline too. grep never meets one.
  return (reader === "grep" ? "" : "(?s)") + parts.join("") + (tokens.includes("|") ? LONGEST : "");
}

/** Respells what `grep -P` takes. It cuts a pattern in two at `\K`, so leading flags are repeated there. */
export function fromPerl(pattern: string): string {
  const flags = /^\(\?[ims]+\)/.exec(pattern)?.[0] ?? "";
  return pattern.replace(/\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]?/gs, (token) => {
    if (token.startsWith("["))
      return token.replace(/^(\[\^?)\]/, "$1\\]").replace(/\\./gs, (each) => (each === "\\h" ? " \\t" : each));
    return { "\\h": "[ \\t]", "\\K": `\\K${flags}` }[token] ?? token;
  });
}

/** What `grep -w` makes of a respelled pattern: no word's character may stand on either side. */
export function wholeWord(pattern: string): string {
  return /^\w+$/.test(pattern) ? `\\b(?:${pattern})\\b` : `(?<!\\w)(?:${pattern})(?!\\w)`;
}
