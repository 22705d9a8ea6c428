import { PatternError, Regex } from "../../patterns/regex.js";
import { charCount, decode, encode } from "../../system/bytes.js";
import type { Budget } from "../budget.js";
import { charactersOf } from "../paths.js";
import { type Fields, raise, type Value } from "../values.js";
import { plain, requireString } from "./table.js";

function compiled(pattern: string, flags: string, { meter }: Budget): Regex {
  const modes = (flags.includes("x") ? "(?x)" : "") + (flags.includes("p") ? "(?s)" : "");
  const options = {
    syntax: "oniguruma",
    utf8: true,
    ignoreCase: flags.includes("i"),
    longest: flags.includes("l"),
  } as const;
  try {
    return new Regex(modes + encode(pattern), options, meter);
  } catch (error) {
    if (error instanceof PatternError) raise(`${pattern} is not a valid regex: ${error.message}`);
    throw error;
  }
}

/** The matches in a string, as `match` gives them. */
function* matches(value: Value, [given = null, options = null]: Value[], budget: Budget): Generator<Fields> {
  const text = requireString(value, "cannot be matched, as it is not a string");
  const [pattern, flags] = [
    requireString(given, "cannot be matched, as it is not a string"),
    requireString(options ?? ""),
  ];
  if (/[^gixnpsl]/.test(flags)) raise(`${flags} is not a valid modifier string`);
  const regex = compiled(pattern, flags, budget);
  const names = new Map(Array.from(regex.facts.names, ([name, group]) => [group, decode(name)]));
  const bytes = encode(text);
  // The pattern engine counts bytes, and jq counts code points. This is the last offset that is known in both.
  let [knownByte, knownPoint] = [0, 0];
  const span = (start = -1, end = -1): Fields => {
    if (start < 0) return new Map(Object.entries({ offset: -1, string: null, length: 0 }));
    const between = bytes.slice(Math.min(start, knownByte), Math.max(start, knownByte));
    budget.scan(between);
    [knownByte, knownPoint] = [start, knownPoint + Math.sign(start - knownByte) * charCount(between, true)];
    const part = bytes.slice(start, end);
    return budget.made(
      new Map(Object.entries({ offset: knownPoint, length: charCount(part, true), string: budget.made(decode(part)) })),
    );
  };
  for (let spans = regex.find(bytes); spans; spans = regex.find(bytes, Math.max(spans[1], spans[0] + 1))) {
    const [start, end, ...groups] = spans;
    if (start === end && flags.includes("n")) continue;
    const captures = Array.from({ length: regex.facts.groupCount }, (_, at) =>
      span(groups[2 * at], groups[2 * at + 1]).set("name", names.get(at + 1) ?? null),
    );
    yield span(start, end).set("captures", captures);
    if (!flags.includes("g")) return;
  }
}

/** The pieces of a string before, between and after its matches. */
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
  "_around/1": (value, [found], budget) => budget.collect(pieces(requireString(value), found as Fields[])),
});
