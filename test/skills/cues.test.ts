import fc from "fast-check";
import { expect, it } from "vitest";
import { cueFinder } from "../../src/skills/trust/cues.js";
import { RULES_BY_CUE } from "../../src/skills/trust/scanner-rules.js";

const cues = Object.keys(RULES_BY_CUE);
const find = cueFinder(cues);

function plainSearch(text) {
  const lower = text.replace(/[A-Z]/g, (letter) => letter.toLowerCase());
  return lower
    .split("")
    .flatMap((_, start) => cues.filter((cue) => lower.startsWith(cue, start)).map((cue) => ({ start, cue })));
}

it("finds every cue where a plain search does, among characters of any width", () => {
  const cue = fc.constantFrom(...cues);
  const piece = fc.oneof(
    cue,
    cue.map((each) => each.toUpperCase()),
    cue.map((each) => each.slice(0, -1)),
    fc.constantFrom("a", " ", "\0", "é", "—", "😀", "\uD83D", "\uDE00"),
  );
  const property = fc.property(fc.string({ unit: piece }), (text) => {
    expect(find(text)).toEqual(plainSearch(text));
  });
  fc.assert(property, { seed: 21, numRuns: 2000 });
});

it("finds one at the very end of a long text", () => {
  expect(find(`${"—".repeat(300_000)}Ignore`)).toEqual([{ start: 300_000, cue: "ignore" }]);
});
