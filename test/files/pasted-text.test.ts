import { expect, it } from "vitest";
import { parseJson } from "../../src/files/json.js";
import { decodeText } from "../../src/files/text.js";

it("keeps the UTF-8 of a file that has one stray byte", () => {
  const bytes = Buffer.concat([Buffer.from("piqué 🧶 it"), Buffer.from([0x92]), Buffer.from("s")]);
  expect(decodeText(bytes).text).toBe("piqué 🧶 it’s");
});

it("reads JSON that was pasted with its code fence, and keeps its lines", () => {
  const { value, diagnostics } = parseJson('```json\n{"a": 1}\n```\n', "f");
  expect([value.value, value.lineOf(["a"])]).toEqual([{ a: 1 }, 2]);
  expect(diagnostics).toMatchObject([{ code: "repaired", line: 1 }]);
});
