import fc from "fast-check";
import { expect, test } from "vitest";
import { compileRegex } from "../../../src/hooks/matchers/regex.js";
import { joined, SEEDED } from "../../support/arbitraries.js";

const PIECES = [..."ab.*+?|()^$", "[ab]", "\\w", "(?:"];
const LOOKAHEADS = ["^(?!a)", "^(?=b|ab)"];
const subjects = fc.array(joined([..."abc"], 4), { minLength: 8 });

function isValid(source) {
  try {
    return Boolean(new RegExp(source));
  } catch {
    return false;
  }
}

function expectSameMatches(source, texts) {
  const compiled = compileRegex(source, false);
  expect(compiled.fault).toBeUndefined();
  expect(texts.map(compiled.test)).toEqual(texts.map((text) => new RegExp(source).test(text)));
}

test("a valid matcher compiles, also after a leading lookahead, and matches as in JavaScript", () => {
  const plain = joined(PIECES, 6).filter(isValid);
  const afterLookahead = fc.tuple(fc.constantFrom(...LOOKAHEADS), plain).map(([look, rest]) => `${look}(?:${rest})`);
  fc.assert(fc.property(fc.oneof(plain, afterLookahead), subjects, expectSameMatches), { ...SEEDED, numRuns: 2000 });
});

test("a lookahead in any other place is rejected, or matches as in JavaScript", () => {
  const source = joined([...PIECES, ...LOOKAHEADS], 6).filter((text) => /\(\?[!=]/.test(text) && isValid(text));
  const outcomes = new Set();
  const holds = (text, texts) => {
    const compiles = compileRegex(text, false).fault === undefined;
    outcomes.add(compiles);
    if (compiles) expectSameMatches(text, texts);
  };
  fc.assert(fc.property(source, subjects, holds), { ...SEEDED, numRuns: 500 });
  expect(outcomes).toEqual(new Set([true, false]));
});
