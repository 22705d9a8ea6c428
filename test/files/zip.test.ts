import fc from "fast-check";
import { strToU8, zipSync } from "fflate";
import { expect, it } from "vitest";
import { SkillrigError } from "../../src/base/errors.js";
import { readZip } from "../../src/files/zip.js";

const x = strToU8("x".repeat(100));
const withMode = (mode) => [x, { os: 3, attrs: mode * 2 ** 16 }];

/** A zip of one file, whose central record claims another size. */
function claiming(size, content = x) {
  const zip = Buffer.from(zipSync({ a: content }));
  zip.writeUInt32LE(size, zip.indexOf("PK\x01\x02") + 24);
  return zip;
}

it("gives the files with their run bits, and skips folders and macOS's extras", () => {
  const zip = zipSync({
    "a\\b": withMode(0o104775),
    c: [x, { level: 0 }],
    "d/": new Uint8Array(),
    e: new Uint8Array(),
    "__MACOSX/c": x,
  });
  expect(readZip(zip)).toEqual({
    "a/b": { content: x, mode: 0o755 },
    c: { content: x, mode: 0o644 },
    e: { content: new Uint8Array(), mode: 0o644 },
  });
});

it.each([
  ["leads outside", () => zipSync({ "a/../../b": x })],
  ["leads outside", () => zipSync({ "/b": x })],
  ["leads outside", () => zipSync({ "C:\\b": x })],
  ["too long or too deep", () => zipSync({ [`${"a/".repeat(40)}b`]: x })],
  ["a link", () => zipSync({ a: withMode(0o120777) })],
  ["twice", () => zipSync({ a: x, "A/b": x })],
  [
    "more than 5000 entries",
    () => zipSync(Object.fromEntries(Array.from({ length: 5001 }, (_, at) => [`f${at}`, x])), { level: 0 }),
  ],
  ["more than 100 MiB", () => claiming(2 ** 30)],
  ["larger than it claims", () => claiming(10, new Uint8Array(1 << 22))],
  ["over 50 MiB", () => new Uint8Array(51 << 20)],
  ["not a zip", () => x],
])("refuses a zip: %s", (why, make) => expect(() => readZip(make())).toThrow(why));

it("gives the true content or a refusal, whichever bytes are damaged", () => {
  const zip = zipSync({ "a/b": x, c: [x, { level: 0 }] });
  const damage = fc.array(fc.tuple(fc.nat(zip.length - 1), fc.nat(255)), { minLength: 1, maxLength: 3 });
  const property = fc.property(damage, (changes) => {
    const bytes = zip.slice();
    for (const [at, byte] of changes) bytes[at] = byte;
    let files = {};
    try {
      files = readZip(bytes);
    } catch (error) {
      expect(error).toBeInstanceOf(SkillrigError);
    }
    for (const { content } of Object.values(files)) expect(content).toEqual(x);
  });
  fc.assert(property, { seed: 9, numRuns: 1000 });
});
