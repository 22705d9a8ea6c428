import fc from "fast-check";
import { deflateSync } from "fflate";
import { describe, expect, test } from "vitest";
import { LINK_LIMITS, readLink, writeLink } from "../../playground/src/work/share-link.js";
import { SkillrigError } from "../../src/base/errors.js";
import { readWork, storeWork } from "../../src/work/format.js";
import { skillText, workOf } from "./work.js";

const GREET = {
  name: "greet",
  files: new Map([
    ["SKILL.md", { content: new TextEncoder().encode("Héllo"), mode: 0o644 }],
    ["a.wasm", { content: Uint8Array.of(0, 255), mode: 0o755 }],
  ]),
  inputs: { view: "render", args: "world", replies: { h: { status: 403 } } },
};

const LINK_1 =
  "#v1.RY49CsJAEIXvMvUSogmiAQs7xRSCpVisZIwL-xNmJ0YIeyDP4cWcWJhm4L3vG3gjPJGiCR6qhQKvHUIFLSEyKDC-6zlCJZLBQQChb5CEaGqlhyGQbSQSdtbgz3xMJ7LmXmKZFyklBXdjJ3oZodMsBpyPh7rO3PTL-GJp9p-3tUGyC41sKJd5Un9dZ4OOTuBNR1yV0uxO6-0sb4p0TV8";

const SAVED_1 = {
  version: 1,
  name: "greet",
  origin: "an-example",
  untouched: true,
  files: [
    { path: "SKILL.md", text: "Héllo", mode: 420 },
    { path: "a.wasm", base64: "AP8=", mode: 493 },
  ],
  inputs: { view: "render", args: "world", replies: { h: { status: 403 } } },
};

const linkOf = (value) => `#v1.${Buffer.from(deflateSync(Buffer.from(JSON.stringify(value)))).toString("base64url")}`;

describe("version 1", () => {
  test("a link still opens", () => {
    expect(readLink(LINK_1)).toEqual(GREET);
  });

  test("saved work still opens, and is what is saved today", () => {
    expect(readWork(SAVED_1)).toEqual({ ...GREET, origin: "an-example", untouched: true });
    expect(storeWork(readWork(SAVED_1))).toEqual(SAVED_1);
  });

  test("a later version is refused as such, in the wrapping or within", () => {
    expect(() => readLink(LINK_1.replace("v1", "v2"))).toThrow("newer playground");
    expect(() => readLink(linkOf({ ...SAVED_1, version: 2 }))).toThrow("newer playground");
  });
});

describe("a link", () => {
  test("carries any bytes unchanged", () => {
    const text = fc.string({ unit: "binary" }).map((each) => new TextEncoder().encode(`\uFEFF${each}\r\n`));
    const files = fc.dictionary(fc.stringMatching(/^[a-z]{1,8}\.é$/), fc.oneof(fc.uint8Array(), text));
    fc.assert(
      fc.property(files, fc.string(), (given, payload) => {
        const work = workOf(given, { payload });
        expect(readLink(writeLink(work))).toEqual(work);
      }),
      { seed: 7 },
    );
  });

  test("cannot claim that its work is safe to throw away", () => {
    expect(readLink(linkOf(SAVED_1))).toEqual(GREET);
  });

  test("is refused where it unpacks past the limit", () => {
    const withText = (length) => linkOf({ ...SAVED_1, files: [{ path: "a", text: "a".repeat(length) }] });
    expect(readLink(withText(LINK_LIMITS.unpackedBytes - 1000)).files.size).toBe(1);
    expect(() => readLink(withText(LINK_LIMITS.unpackedBytes))).toThrow("too large");
    expect(() => readLink(`#v1.${"A".repeat(LINK_LIMITS.characters)}`)).toThrow("too large");
    expect(() => writeLink(workOf({ a: "a".repeat(LINK_LIMITS.unpackedBytes) }))).toThrow("too large");
  });

  test.for(["../a", "/a", "a//b", "a\\b", "C:/a", "__proto__", "a\0", ""])("is refused for the path %j", (path) => {
    expect(() => readLink(linkOf({ ...SAVED_1, files: [{ path, text: "" }] }))).toThrow("is not a valid path");
  });

  test("gives work or a message, however it is damaged", () => {
    const good = writeLink(workOf({ "SKILL.md": skillText("demo") }, GREET.inputs));
    const spliced = fc
      .tuple(fc.nat(good.length), fc.nat(8), fc.stringMatching(/^[\w%=-]{0,4}$/))
      .map(([at, cut, put]) => good.slice(0, at) + put + good.slice(at + cut));
    const noise = fc.uint8Array({ maxLength: 300 }).map((bytes) => `#v1.${Buffer.from(bytes).toString("base64url")}`);
    const loose = (...keys) => fc.dictionary(fc.constantFrom(...keys), fc.jsonValue({ maxDepth: 2 }));
    const misshapen = fc
      .oneof(
        loose(...Object.keys(SAVED_1)),
        fc.record({ files: fc.array(loose("path", "text", "base64", "mode")) }),
        fc.record({ inputs: loose("view", "event", "payload", "replies", "runCommands") }),
      )
      .map((change) => linkOf({ ...SAVED_1, ...change }));
    const outcomes = new Set();
    fc.assert(
      fc.property(fc.oneof(spliced, noise, misshapen, fc.string()), (link) => {
        let work = GREET;
        try {
          work = readLink(link);
        } catch (error) {
          expect(error).toBeInstanceOf(SkillrigError);
        }
        outcomes.add(work === GREET ? "refused" : "read");
        expect(readLink(writeLink(work))).toEqual(work);
      }),
      { seed: 7, numRuns: 2000 },
    );
    expect(outcomes.size).toBe(2);
  });
});
