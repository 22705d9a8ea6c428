import { expect, it } from "vitest";
import { readDocument } from "../../src/files/read-document.js";
import { createMemoryFileSystem } from "../../src/index.js";

const read = (text) => readDocument(createMemoryFileSystem({ "/f.yaml": text }), "/f.yaml");

it("reads a YAML file with its types and its lines", () => {
  const { value } = read("a: 1\nb:\n  - c: true\n");
  expect(value.value).toEqual({ a: 1, b: [{ c: true }] });
  expect(value.lineOf(["b", 0, "c"])).toBe(3);
});

it.each(["a: 1\na: 2", "a: 1\nb: c: d", "a: 1\nb: *c"])("repairs nothing in %j", (text) =>
  expect(read(text)).toMatchObject({ value: undefined, diagnostics: [{ code: "syntax", line: 2 }] }),
);
