import type { Diagnostic } from "../../base/diagnostic.js";
import { textOf } from "../../skills/read/typed-fields.js";
import type { Skill } from "../../skills/skill.js";
import { sizeOf } from "./body-rules.js";
import { isSemver, isSpdx } from "./field-rules.js";
import { hasTrigger, hasWrongPerson, isVague } from "./identity-rules.js";
import { listedRules } from "./tool-rules.js";

/** A skill's score out of 100, and the points for each item of the rubric. */
export interface Grade {
  score: number;
  items: { area: string; asks: string; points: number; earned: number }[];
}

interface Evidence {
  skill: Skill;
  /** The description from the frontmatter. It is empty if the field is missing. */
  description: string;
  headings: string[];
  /** Whether there is no error or warning of any of these codes. */
  freeOf(...codes: Diagnostic["code"][]): boolean;
}

const has =
  (pattern: RegExp) =>
  ({ headings }: Evidence) =>
    headings.some((heading) => pattern.test(heading));
const hasBody = ({ body }: Skill) => sizeOf(body).words >= 50;

/** The rubric. Its points add up to 100. */
export const RUBRIC: readonly [area: string, points: number, asks: string, met: (evidence: Evidence) => boolean][] = [
  ["Identity", 8, "The name is present and valid", ({ freeOf }) => freeOf("name", "missing-name")],
  [
    "Identity",
    6,
    "The description has 30 to 1,024 characters",
    ({ description }) => !isVague(description) && [...description].length <= 1024,
  ],
  [
    "Identity",
    8,
    "The description says when to use the skill",
    ({ description, skill }) => hasTrigger(description) || Boolean(skill.fields.whenToUse),
  ],
  [
    "Identity",
    3,
    "The description is in the third person",
    ({ description }) => description !== "" && !hasWrongPerson(description),
  ],
  [
    "Frontmatter",
    8,
    "It needs no repair and every value is valid",
    ({ freeOf }) =>
      freeOf(
        "repaired",
        "repaired-yaml",
        "encoding",
        "file-name",
        "invalid-field",
        "unknown-field",
        "field",
        "missing-name",
      ),
  ],
  ["Frontmatter", 3, "It has a semantic version", ({ skill }) => isSemver(skill.fields.version)],
  ["Frontmatter", 3, "It has an SPDX licence", ({ skill }) => isSpdx(skill.fields.license)],
  ["Frontmatter", 2, "It has an author", ({ skill }) => Boolean(skill.fields.author)],
  ["Frontmatter", 2, "It has tags", ({ skill }) => skill.fields.tags.length > 0],
  [
    "Safety",
    5,
    "It lists its tools, and they exist and are used",
    ({ skill, freeOf }) => listedRules(skill, "allowed-tools").length > 0 && freeOf("tool-name", "unused-tool"),
  ],
  [
    "Safety",
    3,
    "It approves no bare Bash and no *",
    ({ skill }) =>
      !listedRules(skill, "allowed-tools").some(
        ({ tool, specifier }) => tool === "*" || (tool === "Bash" && !specifier),
      ),
  ],
  ["Safety", 6, "The scanner has no warning", ({ freeOf }) => freeOf("scanner")],
  ["Body", 8, "It has at least 50 words", ({ skill }) => hasBody(skill)],
  [
    "Body",
    5,
    "It has at least 50 words, and under 500 lines and 5,000 words",
    ({ skill, freeOf }) => hasBody(skill) && freeOf("body"),
  ],
  ["Body", 4, "It has at least two headings", ({ headings }) => headings.length >= 2],
  [
    "Body",
    5,
    "It has numbered steps, or a heading for them",
    (evidence) =>
      /^ {0,8}2[.)] /m.test(evidence.skill.body) ||
      has(/step|workflow|instruction|process|usage|quick start/i)(evidence),
  ],
  [
    "Body",
    6,
    "It has a code block, or a heading for examples",
    (evidence) => /^ {0,8}(```|~~~)/m.test(evidence.skill.body) || has(/example/i)(evidence),
  ],
  [
    "Body",
    5,
    "It has a heading for verification, errors or edge cases",
    has(/verif|valid|error|troubleshoot|edge case|pitfall|mistake|check/i),
  ],
  ["Wiring", 6, "Every link and file that it names exists", ({ freeOf }) => freeOf("dead-link", "missing-file")],
  [
    "Wiring",
    4,
    "Its arguments and inline commands raise no warning",
    ({ freeOf }) => freeOf("arguments", "inline-command"),
  ],
];

/** Scores a skill, given what `check` found in it. */
export function gradeSkill(skill: Skill, prose: string, diagnostics: readonly Diagnostic[]): Grade {
  const faults = new Set(diagnostics.filter(({ severity }) => severity !== "info").map(({ code }) => code));
  const evidence: Evidence = {
    skill,
    description: textOf(skill.frontmatter.description) ?? "",
    headings: prose.match(/^#{1,6} .*/gm) ?? [],
    freeOf: (...codes) => !codes.some((code) => faults.has(code)),
  };
  const items = RUBRIC.map(([area, points, asks, met]) => ({ area, asks, points, earned: met(evidence) ? points : 0 }));
  return { score: items.reduce((sum, { earned }) => sum + earned, 0), items };
}
