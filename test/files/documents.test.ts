import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as z from "zod";
import { createMemoryFileSystem } from "../../src/files/memory.js";
import { readDocument } from "../../src/files/read-document.js";
import { decodeText } from "../../src/files/text.js";
import { formatTomlValue, parseToml } from "../../src/files/toml.js";
import { closedObject, validate } from "../../src/files/validate.js";

const read = (name, content) => readDocument(createMemoryFileSystem({ [name]: content }), `/${name}`);

describe("decoding", () => {
  const plain = "a = 'café €5'\nb = 1\n";
  test.each([
    ["a byte-order mark", Buffer.from(`\uFEFF${plain}`)],
    ["CRLF", Buffer.from(plain.replaceAll("\n", "\r\n"))],
    ["UTF-16 LE", Buffer.from(`\uFEFF${plain}`, "utf16le")],
    ["UTF-16 BE", Buffer.from(`\uFEFF${plain}`, "utf16le").swap16()],
    ["UTF-16 with no mark", Buffer.from(plain, "utf16le")],
    ["Windows-1252", Buffer.from(plain.replace("€", "\x80"), "latin1")],
  ])("%s gives the same text, and says so", (_name, bytes) => {
    expect(decodeText(bytes).text).toBe(plain);
    expect(read("a.toml", bytes).diagnostics).toMatchObject([{ code: "encoding", line: 1 }]);
  });

  test("a file over 1 MiB is refused", () => {
    expect(read("a.toml", "#".repeat(2 ** 20 + 1))).toMatchObject({ diagnostics: [{ code: "too-large" }] });
  });
});

describe("TOML", () => {
  test("knows the line of a value in an array of tables", () => {
    const { value } = read("a.toml", "[[t]]\nx = 1\n\n[[t]]\n[t.u]\ny = [\n1,\n2]\n");
    expect(value?.value).toEqual({ t: [{ x: 1 }, { u: { y: [1, 2] } }] });
    expect(
      [
        ["t", 1],
        ["t", 1, "u", "y", 1],
        ["t", 1, "absent"],
      ].map((keys) => value?.lineOf(keys)),
    ).toEqual([4, 8, 4]);
  });

  test("mends curly quotes, capital booleans and a repeated line, each with its line", () => {
    const { value, diagnostics } = read("a.toml", 'a = “x”\nb = True\nc = "y"\nc = "y"\n');
    expect(value?.value).toEqual({ a: "x", b: true, c: "y" });
    expect(diagnostics.map((each) => each.line)).toEqual([1, 2, 4]);
  });

  test("refuses a key that is given two values", () => {
    expect(read("a.toml", "a = 1\na = 2\n")).toMatchObject({ value: undefined, diagnostics: [{ line: 2 }] });
  });

  test("what is written reads back the same", () => {
    const text = fc.string({ unit: "binary" });
    const values = fc.dictionary(text, fc.oneof(text, fc.integer(), fc.boolean(), fc.array(text)));
    const readsBack = (value) => {
      expect(parseToml(`v = ${formatTomlValue(value)}`, "a").value?.value).toEqual({ v: value });
    };
    fc.assert(fc.property(values, readsBack), { seed: 1 });
  });
});

describe("JSON", () => {
  test("skips comments and trailing commas, and reports a repeated key", () => {
    const { value, diagnostics } = read("a.json", '{\n// note\n"a": 1,\n"a": [2,],\n}');
    expect(value?.value).toEqual({ a: [2] });
    expect(diagnostics).toMatchObject([{ line: 2 }, { line: 4, message: expect.stringContaining("twice") }]);
  });

  test("names the line of a syntax error", () => {
    expect(read("a.json", '{\n"a": 1\n"b": 2}').diagnostics).toMatchObject([{ severity: "error", line: 3 }]);
  });
});

test.each([
  ["a.toml", "[__proto__]\npolluted = true"],
  ["a.json", '{"__proto__": {"polluted": true}}'],
])("__proto__ is an ordinary key in %s", (name, content) => {
  expect(Object.keys(read(name, content).value?.value ?? {})).toEqual(["__proto__"]);
  expect({}).not.toHaveProperty("polluted");
});

test.each([
  ["a.toml", `a = ${"[".repeat(50_000)}${"]".repeat(50_000)}`],
  ["a.json", `{"a": ${"[".repeat(50_000)}${"]".repeat(50_000)}}`],
])("deep nesting in %s is refused", (name, content) => {
  expect(read(name, content).diagnostics).toMatchObject([{ code: "too-large" }]);
});

test("a fault names its line and the mend", () => {
  const schema = closedObject({ colour: z.string(), sizes: z.array(z.string()), name: z.string() });
  const { value } = read("a.toml", '[t]\ncolor = "red"\ncolour = 5\nsizes = "big"\n');
  expect(validate(schema, value, ["t"], "invalid-config").diagnostics).toMatchObject([
    { line: 3, message: '"colour" must be text, not 5.', hint: 'Put it in quotes: "5".' },
    { line: 4, hint: 'Write ["big"].' },
    { line: 1, message: '"name" is missing.' },
    { line: 2, hint: 'Did you mean "colour"?' },
  ]);
});

test.each([
  ["a.toml", '```toml\na = "b"\n```\n', 1, /Remove the ```/],
  ["a.yaml", "```yaml\na: b\n```\n", 1, /Remove the ```/],
  ["a.yaml", "a: 1\nb:\u00a0c\nd: 2\n", 2, /special space characters/],
])("a fault that pasting left in %s is named", (name, content, line, hint) => {
  expect(read(name, content).diagnostics).toMatchObject([{ line, hint: expect.stringMatching(hint) }]);
});
