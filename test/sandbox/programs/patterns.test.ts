import { expect, test } from "vitest";
import { Meter, Stop } from "../../../src/sandbox/meter.js";
import { PatternError, Regex } from "../../../src/sandbox/patterns/regex.js";
import { Unsupported } from "../../../src/sandbox/system/errors.js";
import { Dice, expectAllSame, randomTrials } from "./random-trials.js";

const meter = (timeoutMs = 20_000) => new Meter(timeoutMs, { memoryBytes: 64 << 20, fileBytes: 0 });

test("a long search, which skips what it has tried, finds what GNU grep finds", () =>
  expectAllSame(
    randomTrials(40, (dice) => {
      const line = () => dice.some(200, 400, () => dice.word("a a b b ab c A 1 é -")).join("");
      const pattern = `(${dice.pattern("extended", 1)})${dice.word("+ .* * [^-]*")}${dice.word("1A c-a éb+ 1$")}`;
      return { run: ["grep", "-Enob", pattern], stdin: dice.some(3, 3, line).join("\n") };
    }),
  ));

test("a long list of patterns finds what it finds in GNU grep", () =>
  expectAllSame(
    randomTrials(15, (dice) => {
      const word = () => dice.some(2, 5, () => dice.word("a a b b c é A . b*")).join("");
      return {
        run: ["grep", dice.word("-ob -oi -x -oF -wF"), dice.some(20, 300, word).join("\n")],
        stdin: dice.lines(40),
      };
    }),
  ));

test("classes and cases beyond ASCII are those of C.UTF-8", () => {
  const stdin = [..."éÉßıİſKΣςǅж中٣²ª€—«\u00a0\u2003\u2028\u200b\u0085😀\u0378sik"].join("\n");
  const classes = "alpha alnum digit upper lower space blank punct print graph cntrl"
    .split(" ")
    .map((name) => ["-n", `[[:${name}:]]`]);
  const cases = [..."éσsik"].flatMap((letter) => [
    ["-ni", letter],
    ["-niP", letter],
  ]);
  return expectAllSame([...classes, ...cases, ["-n", "\\w"]].map((args) => ({ run: ["grep", ...args], stdin })));
});

test.each(["basic", "extended", "egrep", "awk", "emacs", "perl", "oniguruma"] as const)(
  "in the %s syntax, any text is a pattern, an error or a gap",
  (syntax) => {
    const dice = new Dice(1);
    for (let count = 0; count < 2000; count++) {
      const pattern = dice.some(0, 10, () => dice.pick(..."a()[]{}|?*+\\\\^$<>=!:1,-PQEKkpx\xc3\xa9")).join("");
      try {
        const [start = 0, end = 0] = new Regex(pattern, { syntax, utf8: true }, meter()).find("a1\xc3\xa9a") ?? [];
        expect(start).toBeLessThanOrEqual(end);
      } catch (error) {
        if (!(error instanceof PatternError || error instanceof Unsupported))
          throw new Error(pattern, { cause: error });
      }
    }
  },
);

test("a search that is stopped in one run leaves the same pattern working in another", () => {
  const search = (timeoutMs: number) =>
    new Regex("^(a*)*\\1[bc]", { syntax: "extended", utf8: true }, meter(timeoutMs));
  const other = search(20_000);
  expect(() => search(10).test("a".repeat(99))).toThrow(Stop);
  expect(other.find("aab")?.slice(0, 2)).toEqual([0, 3]);
});
