import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatDuration, parseDuration } from "../../src/base/duration.js";
import { compileGlob } from "../../src/hooks/matchers/glob.js";
import { compareHooks } from "../../src/hooks/order.js";

const holds = (...args) => fc.assert(fc.property(...args), { seed: 20, numRuns: 500 });

describe("order", () => {
  const sources = ["native", "config", "agent_definition", "skill"];
  const tiers = ["bundled", "marketplace", "user", "additional", "workspace"];
  const hook = fc
    .record({
      source: fc.constantFrom(...sources),
      tier: fc.constantFrom(...tiers),
      priority: fc.integer({ min: -2, max: 2 }),
      name: fc.stringMatching(/^[a-cA-C]{1,2}$/),
    })
    .map((each) => (each.source === "skill" ? each : { ...each, tier: undefined }));
  const key = ({ source, priority, tier, name }) =>
    `${sources.indexOf(source)}${5 - priority}${tiers.indexOf(tier) + 1}${name}`;

  test("is source, then higher priority, then skill source, then name, however the hooks were found", () => {
    holds(fc.array(hook), (hooks) => {
      expect(hooks.toSorted(compareHooks).map(key)).toEqual(hooks.map(key).sort());
    });
  });

  test("keeps a skill's tenth hook after its second", () => {
    const hooks = ["a#10", "a#2", "a#1"].map((name) => ({ source: "skill", priority: 0, name }));
    expect(hooks.sort(compareHooks).map(({ name }) => name)).toEqual(["a#1", "a#2", "a#10"]);
  });
});

describe("patterns", () => {
  test.each([
    ["", "a/b", true],
    ["*", "a/b", true],
    ["**", "a/b", false],
    ["a*", "a/b", false],
    ["a*/*", "ax/b", true],
    [" Bash ", "Bash\n", true],
    ["bash", "Bash", false],
    ["a\\b", "a\\b", true],
    ["a\\*", "a*", true],
    ["a\\*", "ab", false],
    ["?", "😀", true],
    ["a?b", "a/b", false],
    ["a[^x]b", "a/b", true],
    ["[!a]", "!", true],
    ["[!a]", "b", false],
    ["[\\]a]", "]", true],
    ["[z-a]", "m", false],
    ["a]", "a]", true],
  ])("%j on %j is %s", (pattern, value, expected) => {
    expect(compileGlob(pattern).test(value)).toBe(expected);
  });

  test.each(["[", "[a", "[]", "[^]", "[a-]", "[-a]", "[]a]", "*\\", "[a\\"])("%j is refused", (pattern) => {
    expect(compileGlob(pattern).fault).toBeTypeOf("string");
  });

  test("agree with the same pattern as a regular expression", () => {
    const pieces = {
      a: "a",
      b: "b",
      "/": "/",
      "*": "[^/]*",
      "?": "[^/]",
      "[ab]": "[ab]",
      "[^a]": "[^a]",
      "[a-c]": "[a-c]",
    };
    const pattern = fc.array(fc.constantFrom(...Object.keys(pieces)), { minLength: 2, maxLength: 5 });
    holds(pattern, fc.array(fc.stringMatching(/^[abc/]{0,5}$/), { minLength: 10 }), (parts, values) => {
      const regex = new RegExp(`^${parts.map((part) => pieces[part]).join("")}$`);
      const compiled = compileGlob(parts.join(""));
      expect(values.map((value) => compiled.test(value))).toEqual(values.map((value) => regex.test(value)));
    });
  });

  test("any text is a pattern or a fault", () => {
    holds(fc.stringMatching(/^[a*?[\]^\\/-]{0,10}$/), (text) => {
      const compiled = compileGlob(text);
      expect(typeof (compiled.fault ?? compiled.test("a-a"))).toBe(compiled.fault ? "string" : "boolean");
    });
  });

  test("one made to backtrack still gives its answer", () => {
    expect(compileGlob(`${"a*".repeat(40)}b`).test("a".repeat(5000))).toBe(false);
  });
});

describe("durations", () => {
  const units = { ns: 1, us: 1e3, µs: 1e3, μs: 1e3, ms: 1e6, s: 1e9, m: 6e10, h: 3.6e12 };

  test("are the sum of their terms", () => {
    holds(fc.array(fc.tuple(fc.nat(200), fc.constantFrom(...Object.keys(units))), { minLength: 1 }), (terms) => {
      const nanoseconds = terms.reduce((sum, [amount, unit]) => sum + amount * units[unit], 0);
      expect(parseDuration(terms.flat().join(""))).toBe(nanoseconds / 1e6);
    });
  });

  test("read back as they are written", () => {
    holds(fc.nat(), (ms) => {
      expect(parseDuration(formatDuration(ms))).toBeCloseTo(ms, 5);
    });
  });

  test.each([
    ["0", 0],
    [".5s", 500],
    ["1.s", 1000],
    ["+1h30m", 5_400_000],
    ["-1.5ms", -1.5],
    ["9223372036854775807ns", 2 ** 63 / 1e6],
  ])("%s is %d ms", (text, ms) => expect(parseDuration(text)).toBe(ms));

  test.each(["", "5", "s", ".s", "1d", "1 s", "1e3s", "1s2", "--1s", "1S", "9223372036854775808ns"])(
    "%j is refused",
    (text) => expect(parseDuration(text)).toBeUndefined(),
  );
});
