import fc from "fast-check";
import { expect, test } from "vitest";
import { Backtracking } from "../../src/sandbox/patterns/backtracking.js";

const SEED = { seed: 20261220, numRuns: 2000 };

const repeated = (atoms) =>
  fc.tuple(atoms, fc.constantFrom("", "", "*", "+", "?", "{2}", "{1,2}", "*?", "+?")).map((parts) => parts.join(""));
const alternatives = (pieces) =>
  fc
    .array(fc.array(pieces, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 2 })
    .map((options) => options.map((sequence) => sequence.join("")).join("|"));

const simple = fc.oneof(
  repeated(fc.constantFrom("a", "b", ".", "[ab]", "[^a]", "\\s", "\\w")),
  fc.constantFrom("^", "$", "\\b", "(?<=a)", "(?<!ab)"),
);
const grouped = (...kinds) =>
  fc.tuple(fc.constantFrom(...kinds), alternatives(simple)).map(([kind, inner]) => `(?${kind}${inner})`);
const patterns = alternatives(fc.oneof(simple, repeated(grouped(":")), grouped("=", "!")));

test("it finds what the host's own engine does", () => {
  const texts = fc.string({ unit: fc.constantFrom("a", "b", "A", " "), maxLength: 7 });
  const property = fc.property(patterns, texts, fc.constantFrom("", "i"), fc.boolean(), (inner, text, flags, twice) => {
    const pattern = `(${inner})${twice ? "\\1" : ""}`;
    const matcher = new Backtracking(pattern, flags).matcher(text);
    const expected = new RegExp(pattern, flags).exec(text);
    const found = matcher.find(0) ? [matcher.start(0), matcher.group(0), matcher.group(1)] : null;
    expect(found).toEqual(expected && [expected.index, ...expected]);
  });
  fc.assert(property, SEED);
});

test("any text is a pattern or a syntax error", () => {
  const property = fc.property(
    fc.string({ unit: fc.constantFrom(..."a()[]{}|?*+\\^$<>=!:1,-P"), maxLength: 12 }),
    (pattern) => {
      try {
        expect(new Backtracking(pattern, "").matcher("a1a").find(0)).toBeTypeOf("boolean");
      } catch (error) {
        expect(error).toBeInstanceOf(SyntaxError);
      }
    },
  );
  fc.assert(property, SEED);
});
