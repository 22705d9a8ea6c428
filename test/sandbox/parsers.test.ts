import fc from "fast-check";
import { expect, test } from "vitest";
import { Budget } from "../../src/sandbox/jq/budget.js";
import { BUILTINS } from "../../src/sandbox/jq/builtins/all.js";
import { COMPOSED } from "../../src/sandbox/jq/builtins/composed.js";
import { parseOne, toJson } from "../../src/sandbox/jq/json.js";
import { InvalidProgram, parse } from "../../src/sandbox/jq/parser.js";
import { Raised } from "../../src/sandbox/jq/values.js";
import { Meter } from "../../src/sandbox/meter.js";
import { Notes } from "../../src/sandbox/notes.js";

const SEED = { seed: 20261220, numRuns: 2000 };

const budget = () =>
  new Budget({
    meter: new Meter(60_000, { memoryBytes: 1 << 26, fileBytes: 1 << 24 }),
    hold() {},
    run: { notes: new Notes() },
  });
const soup = (pieces) => fc.string({ unit: fc.constantFrom(...pieces.split(" "), " "), maxLength: 12 });
const isGlobal = (name) => name === "$ENV" || BUILTINS.has(name);

/** What a function gives, or `undefined` if it throws that kind of refusal. */
function unless(refusal, read) {
  try {
    return read();
  } catch (error) {
    expect(error).toBeInstanceOf(refusal);
  }
}

test("jq reads and writes JSON as the host does", () => {
  const property = fc.property(fc.json({ stringUnit: "binary" }), (text) => {
    for (const indent of ["", "\t"])
      expect(JSON.parse(toJson(parseOne(text, budget()), { indent }))).toEqual(JSON.parse(text));
  });
  fc.assert(property, { ...SEED, numRuns: 300 });
});

test("damaged JSON gives a value or an error of jq's", () => {
  const results = fc
    .sample(soup('{ } [ ] " \\ : , 1 - e null "a" \n'), SEED)
    .map((text) => unless(Raised, () => parseOne(text, budget())));
  expect(results).toContain(undefined);
  expect(results).toContain("a");
});

test("any text is a jq program or is refused as one", () => {
  const pieces =
    '. .a .. [ ] { } ( ) " \\( \\ : ; , | // ? ?// = + - 1 $x $ENV @sh # as def if then else end try catch reduce label break map';
  const results = fc
    .sample(soup(pieces), SEED)
    .map((source) => unless(InvalidProgram, () => parse(source, isGlobal).kind));
  expect(results).toContain(undefined);
  expect(results).toContain("index");
});

test("every function that is written in jq calls only ones that exist", () => {
  for (const [signature, body] of Object.entries(COMPOSED))
    expect(parse(`def ${signature}: ${body};`, isGlobal).kind).toBe("define");
});
