import type { Skill } from "../skill.js";
import { PATH_NAMES, SESSION_NAMES } from "./context-tokens.js";
import { type Region, regionsOf } from "./regions.js";

/** What a token stands for. */
export type Meaning =
  | { kind: "arguments" }
  /** `$ARGUMENTS[N]` and a named argument count from 0. A `position` is `$N`, whose base depends on the skill. */
  | { kind: "index" | "position" | "named"; index: number }
  | { kind: "context" | "variable"; name: string }
  /** The backslash before a token that is meant literally. */
  | { kind: "escape" };

/** A token, with its place in the body. */
export type Token = Meaning & { start: number; end: number };

/** A parsed body: its regions, and the tokens in each. */
export interface Template {
  regions: (Region & { tokens: Token[] })[];
  /** The number of the first argument in `$N`. */
  base: 0 | 1;
}

const TOKEN = /\$(?:\{(\w+)(?:\[(\d+)\])?\}|(\d+)|([A-Za-z_]\w*)(?:\[(\d+)\])?)|\{baseDir\}/g;
const NAMED_TAIL = /(?:-\w+){1,8}/y;

type Templated = Pick<Skill, "body" | "dialect" | "dialectForced" | "fields">;

/** Whether a `$N` is more likely a price, or a field or parameter of some sample code. */
function isLookalike(body: string, start: number, end: number, region: Region, declared: boolean): boolean {
  if (/^[.,]\d/.test(body.slice(end, end + 2))) return true;
  if (declared) return false;
  if (region.kind === "fence" || /[\p{L}/]/u.test(body.charAt(end))) return true;
  const before = body.slice(Math.max(region.start, start - 200), start);
  if (region.kind === "command") return body[region.start] === "`" || before.split("'").length % 2 === 0;
  return /\|[ \t*]*$/.test(before) && /^[ \t*]*\|/.test(body.slice(end, end + 200));
}

/** Finds the tokens of a skill's body. */
export function readTemplate({ body, dialect, dialectForced, fields }: Templated): Template {
  const declared =
    dialect === "skillkit" ||
    dialect === "marketplace" ||
    fields.argumentHint !== undefined ||
    fields.arguments.length > 0;
  const positions = new Map(fields.arguments.map((name, index) => [name, index]));
  // Except in SkillKit, if the body assigns SESSION_ID or SKILL_DIR in a script, that name is the script's own
  // variable.
  const assigned =
    dialect === "skillkit" ? [] : ["SKILL_DIR", "SESSION_ID"].filter((name) => new RegExp(`\\b${name}=`).test(body));

  const read = (match: RegExpExecArray, region: Region): Token | undefined => {
    const [typed, braced, bracedIndex, digits, plain, plainIndex] = match;
    const start = region.start + match.index;
    const [word = "SKILL_DIR", index] = [braced ?? digits ?? plain, bracedIndex ?? plainIndex];
    const end = start + typed.length;
    if (word === "ARGUMENTS")
      return { start, end, ...(index ? { kind: "index", index: Number(index) } : { kind: "arguments" }) };
    if (/^\d+$/.test(word)) {
      const isToken = !/^0\d/.test(word) && !isLookalike(body, start, end, region, declared);
      return isToken ? { start, end, kind: "position", index: Number(word) } : undefined;
    }
    if (bracedIndex) return undefined;
    const wordEnd = plain ? start + 1 + plain.length : end;
    NAMED_TAIL.lastIndex = wordEnd;
    const tail = (plain && NAMED_TAIL.exec(body)?.[0]) || "";
    const position = positions.get(word + tail) ?? positions.get(word);
    if (position !== undefined) {
      return { start, end: wordEnd + (positions.has(word + tail) ? tail.length : 0), kind: "named", index: position };
    }
    if (typed[0] === "$" && assigned.includes(word)) return undefined;
    const isContext = PATH_NAMES.includes(word) || SESSION_NAMES.includes(word);
    return { start, end: wordEnd, kind: isContext ? "context" : "variable", name: word };
  };

  let countsFromZero = dialect === "skillkit" || (dialect === "claude-code" && dialectForced === true);
  const regions = regionsOf(body).map((region) => {
    const tokens: Token[] = [];
    for (const match of body.slice(region.start, region.end).matchAll(TOKEN)) {
      const start = region.start + match.index;
      const token = read(match, region);
      const isEscaped = body[start - 1] === "\\" && body[start - 2] !== "\\" && token?.kind !== "context";
      if (isEscaped) {
        // In a command the shell reads the backslash, and in sample code it belongs to the sample.
        const isOurs = token ? token.kind !== "variable" : region.kind === "prose" && match[3] !== undefined;
        if (isOurs && region.kind !== "command") tokens.push({ kind: "escape", start: start - 1, end: start });
      } else if (token) {
        tokens.push(token);
        if (token.kind === "index" || (token.kind === "position" && token.index === 0)) countsFromZero = true;
      }
    }
    return { ...region, tokens };
  });
  return { regions, base: countsFromZero && dialect !== "marketplace" ? 0 : 1 };
}

/** Whether a token is filled from the arguments. */
export function takesArguments({ kind }: Meaning): boolean {
  return kind === "arguments" || kind === "index" || kind === "position" || kind === "named";
}
