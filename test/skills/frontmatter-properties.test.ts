import fc from "fast-check";
import { expect, it } from "vitest";
import { stringify } from "yaml";
import { parseMarkdown } from "../../src/skills/frontmatter.js";
import { readFlat } from "../../src/skills/read/yaml/flat.js";
import { readYaml } from "../../src/skills/read/yaml/full.js";
import { splitArguments } from "../../src/skills/render/split-arguments.js";
import { memoryRig } from "../support/rig.js";

const odd = [
  ..."\"'#:-[]{},&*!|>\\~“”é1",
  " ",
  "  ",
  ": ",
  " #",
  "true",
  "null",
  "1.10",
  "1e+3",
  ".5",
  "0x1F",
  "1.2.3",
  "\t",
  "\u00A0",
  "name: x",
];
const piece = fc.oneof({ weight: 6, arbitrary: fc.constantFrom("warp", "a b", "x") }, fc.constantFrom(...odd));
const text = fc.array(piece, { maxLength: 3 }).map((pieces) => pieces.join(""));
const key = fc.constantFrom(
  "name",
  "description",
  "version",
  "tags",
  "metadata",
  "user-invocable",
  "allowed-tools",
  "other",
  "author",
  "hooks",
);
const below = (lead) =>
  fc
    .array(fc.tuple(fc.constantFrom("  ", "  ", "  ", "   ", "", "\n  "), lead, text), { minLength: 1, maxLength: 3 })
    .map((lines) => lines.map((line) => `\n${line.join("")}`).join(""));
const value = fc.oneof(
  text.map((typed) => ` ${typed}`),
  text.map((typed) => ` "${typed}"`),
  text.map((typed) => ` '${typed}'`),
  fc.array(text, { maxLength: 3 }).map((items) => ` [${items.join(", ")}]`),
  fc
    .tuple(fc.constantFrom(" |", " >", " |-", " >-", " warp", " 'a", ""), below(fc.constant("")))
    .map((parts) => parts.join("")),
  below(fc.constant("- ")),
  below(fc.constantFrom("version: ", "k: ", "j: ")),
);
const fields = fc
  .array(fc.tuple(key, value), { minLength: 1, maxLength: 2 })
  .map((pairs) => pairs.map(([name, typed]) => `${name}:${typed}\n`).join(""));

it("reads flat frontmatter exactly as the full parser does", () => {
  let flat = 0;
  const property = fc.property(fields, (typed) => {
    const quick = readFlat(typed);
    if (!quick) return;
    flat++;
    const full = readYaml(typed, "f", 2);
    expect({ value: full.value?.value, diagnostics: full.diagnostics }).toEqual({ value: quick, diagnostics: [] });
    const { lineOf } = parseMarkdown(`---\n${typed}---\n`, "f").value.frontmatter;
    for (const name of Object.keys(quick)) expect(lineOf([name])).toBe(full.value.lineOf([name]));
  });
  fc.assert(property, { seed: 11, numRuns: 8000 });
  expect(flat).toBeGreaterThan(1000);
});

it("never changes hooks that are valid YAML, whatever is repaired beside them", () => {
  const command = fc.string({ unit: fc.constantFrom(...odd, "echo", "\n", "$X") });
  const handler = fc.record({ command, timeout: fc.nat(), once: fc.boolean() });
  const property = fc.property(fc.array(handler, { minLength: 1, maxLength: 2 }), (handlers) => {
    const hooks = { Stop: [{ hooks: handlers }] };
    const read = parseMarkdown(`---\ndescription: a: b\n${stringify({ hooks })}---\n`, "f");
    expect(read.value.frontmatter.value.hooks).toEqual(hooks);
  });
  fc.assert(property, { seed: 12, numRuns: 500 });
});

it("gives a skill or an error for any file, and renders and checks whatever loads", async () => {
  const rig = await memoryRig({ "s/a/SKILL.md": "" }, { dirs: ["s"] });
  const body = fc.string({
    unit: fc.constantFrom(
      "$",
      "1",
      "{",
      "}",
      "`",
      "```",
      "!",
      "\n",
      "\\",
      " ",
      "ARGUMENTS",
      "[0]",
      "](",
      ")",
      "a/b",
      "%",
    ),
  });
  const property = fc.asyncProperty(fields, body, text, async (typed, below, args) => {
    rig.fs.writeFile("/work/s/a/SKILL.md", `---\n${typed}---\n${below}`);
    await rig.reload();
    const [skill] = rig.listSkills();
    expect(skill !== undefined || rig.diagnostics.some(({ severity }) => severity === "error")).toBe(true);
    expect(rig.diagnostics.map(({ code }) => code)).not.toContain("unreadable");
    if (skill?.name === "a") expect((await rig.render("a", { args })).text).toBeTypeOf("string");
    expect((await rig.check()).diagnostics).toBeInstanceOf(Array);
  });
  await fc.assert(property, { seed: 13, numRuns: 500 });
}, 120_000);

it("splits quoted arguments back into the words that they were", () => {
  const word = fc.string({ unit: fc.constantFrom(..."ab '$;*") });
  const property = fc.property(fc.array(word), (words) => {
    expect(splitArguments(words.map((each) => `"${each}"`).join(" "))).toEqual(words);
  });
  fc.assert(property, { seed: 14 });
});
