import { Backtracking } from "../../patterns/backtracking.js";
import { compilePattern, LONGEST } from "../../patterns/compile.js";
import type { Budget } from "../budget.js";
import { charactersOf } from "../paths.js";
import { type Fields, raise, type Value } from "../values.js";
import { asText, plain, Unsupported } from "./table.js";

const TOKEN = /\\.|\[\^?\]?(?:\[:\w+:\]|\\.|[^\]\\])*\]?|#.*|[\s$]/g;

/** Oniguruma's `$` also matches before a last newline, and under `x` it skips white space and comments. */
function respelled(pattern: string, flags: string, text: string): string {
  return pattern.replace(TOKEN, (token) => {
    if (flags.includes("x") && /^[\s#]/.test(token)) return "";
    if (token.startsWith("#")) return `#${respelled(token.slice(1), flags, text)}`;
    return token === "$" && text.endsWith("\n") && !pattern.includes("(?m") ? "\\Z" : token;
  });
}

function compiled(pattern: string, flags: string) {
  try {
    return compilePattern(
      pattern + (flags.includes("l") ? LONGEST : ""),
      flags.replace(/[^ip]/g, "").replace("p", "s"),
    );
  } catch (error) {
    if (/\\[pPRKGXk]|\(\?[^:=!<]/.test(pattern)) throw new Unsupported(`pattern ${pattern}`);
    raise(`${pattern} is not a valid regex: ${(error as Error).message}`);
  }
}

/** The matches in a text, as `match` gives them. */
function* matches(value: Value, [given = null, options = null]: Value[], budget: Budget): Generator<Fields> {
  const text = asText(value, "cannot be matched, as it is not a string");
  const [pattern, flags] = [asText(given, "cannot be matched, as it is not a string"), asText(options ?? "")];
  if (/[^gixnpsl]/.test(flags)) raise(`${flags} is not a valid modifier string`);
  const regex = compiled(respelled(pattern, flags, text), flags);
  const names = new Map(Object.entries(regex.namedGroups()).map(([name, group]) => [group, name]));
  const matcher = regex.matcher(text);
  const isSimple = typeof charactersOf(text) === "string";
  const span = (group: number): Fields => {
    const string = matcher.group(group);
    if (!isSimple) budget.scan(text);
    const offset =
      isSimple || string === null ? matcher.start(group) : charactersOf(text.slice(0, matcher.start(group))).length;
    return new Map(Object.entries({ offset, length: charactersOf(string ?? "").length, string }));
  };
  budget.scan(text, 1 + pattern.length / 4);
  for (let from = 0; from <= text.length; ) {
    const { steps } = Backtracking;
    const found = matcher.find(from);
    budget.step((Backtracking.steps - steps) / 50);
    if (!found) return;
    const isEmpty = matcher.end() === matcher.start();
    from = matcher.end() + (isEmpty ? String.fromCodePoint(text.codePointAt(matcher.end()) ?? 0).length : 0);
    if (isEmpty && flags.includes("n")) continue;
    const captures = Array.from({ length: regex.groupCount() }, (_, at) =>
      span(at + 1).set("name", names.get(at + 1) ?? null),
    );
    yield span(0).set("captures", captures);
    if (!flags.includes("g")) return;
  }
}

/** A text in the pieces that lie around its matches. */
function* pieces(text: string, found: Fields[]): Generator<string> {
  const characters = charactersOf(text);
  const part = (from: number, to?: number) => [characters.slice(from, to)].flat().join("");
  let from = 0;
  for (const match of found) {
    yield part(from, Number(match.get("offset")));
    from = Number(match.get("offset")) + Number(match.get("length"));
  }
  yield part(from);
}

/** By name and number of arguments. */
export const MATCHING = plain({
  "test/2": (value, args, budget) => !matches(value, args, budget).next().done,
  "_matches/2": (value, args, budget) => budget.collect(matches(value, args, budget)),
  "_around/1": (value, [found], budget) => budget.collect(pieces(asText(value), found as Fields[])),
});
