import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, test } from "vitest";
import { formatFloat, formatInteger, parseLongDouble } from "../../../src/sandbox/programs/format/number.js";

const conversions = (types) =>
  fc.record({
    flags: fc.subarray([..."-+ 0#"]).map((flags) => flags.join("")),
    width: fc.nat(12),
    precision: fc.option(fc.nat(25), { nil: undefined }),
    type: fc.constantFrom(...types),
  });

/** Formats all the samples with one start of the machine's printf. */
function expectSameAsPrintf(samples, format) {
  const typed = ({ flags, width, precision, type }) =>
    `%${flags}${width || ""}${precision === undefined ? "" : `.${precision}`}${type}`;
  const formats = samples.map(([conversion, text]) => `${text} ${typed(conversion)}\n`).join("");
  const expected = execFileSync("printf", ["--", formats, ...samples.map(([, text]) => text)], { encoding: "utf8" });
  expect(samples.map(([conversion, text]) => `${text} ${format(conversion, text)}\n`).join("")).toBe(expected);
}

test("floating-point numbers are read and printed as C's long double", () => {
  const texts = fc.oneof(
    fc.double({ noNaN: true }).map(String),
    fc.integer({ min: -2000, max: 2000 }).map((number) => String(number / 8)),
    fc.constantFrom("0", "-0", "0.1", "9.9999999", "0.00009999999", "1e100", "0x1.8p3", "nan", "1e4000", ".5e-4000"),
  );
  const samples = fc.sample(fc.tuple(conversions("eEfFgG"), texts), { seed: 1, numRuns: 1500 });
  expectSameAsPrintf(samples, (conversion, text) => formatFloat(conversion, parseLongDouble(text).value));
});

test("a double is printed with its exact digits, and a half is rounded to even", () => {
  const print = (precision, value) => formatFloat({ flags: "", width: 0, precision, type: "f" }, value);
  expect([print(0, 2.5), print(0, 3.5), print(20, 0.1)]).toEqual(["2", "4", "0.10000000000000000555"]);
});

test("integers are printed as C prints them", () => {
  const numbers = fc.oneof(fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n), fc.bigInt(-2n, 9n)).map(String);
  const valid = conversions("diouxX").filter(({ flags, type }) => !(flags.includes("#") && "diu".includes(type)));
  const samples = fc.sample(fc.tuple(valid, numbers), { seed: 1, numRuns: 1000 });
  expectSameAsPrintf(samples, (conversion, text) => formatInteger(conversion, BigInt(text)));
});
