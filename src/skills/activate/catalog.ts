import { SkillrigError } from "../../base/errors.js";
import { assertOneOf } from "../../base/suggest.js";
import type { SkillFilter } from "../registry/listing.js";
import type { Skill } from "../skill.js";
import { escapeXml } from "./xml.js";

/** The forms of a catalog: `<available_skills>`, and AGH's `<available-skills>`. */
export const CATALOG_FORMATS = ["agentskills", "agh"] as const;

/** How a catalog is made. */
export interface CatalogOptions extends Pick<SkillFilter, "scopes" | "agent" | "files"> {
  format?: (typeof CATALOG_FORMATS)[number];
  /** The most characters that it may have, in place of `skills.catalog_budget`. */
  budget?: number;
  /** Set to false to leave out each skill's path, which a model with a `Skill` tool has no use for. */
  locations?: boolean;
}

/** The list of skills for a model's prompt, and what it cost to keep it within its budget. */
export interface Catalog {
  text: string;
  budget: number;
  /** The length that it would have had with no budget. */
  fullLength: number;
  /** The skills in it. */
  listed: string[];
  /** Those whose description was cut, with how many characters it kept of how many. */
  shortened: { name: string; kept: number; of: number }[];
  /** Those that did not fit at all. */
  omitted: string[];
}

interface Form {
  head: string;
  tail: string;
  /** The longest description, whatever the budget. */
  longest: number;
  entry(skill: Skill, description: string): string;
}

/** A description that is shorter than this says too little to choose by. */
const SHORTEST = 80;

function formOf({ format = "agentskills", locations = true }: CatalogOptions): Form {
  assertOneOf("catalog format", format, CATALOG_FORMATS);
  if (format === "agh") {
    return {
      head: "<available-skills>\n",
      tail: "</available-skills>\n\nCall `agh__skill_view` with a skill's name to read its instructions.",
      longest: 200,
      entry: ({ name }, description) => `  <skill name="${escapeXml(name, '"')}">${escapeXml(description)}</skill>\n`,
    };
  }
  const element = (tag: string, escaped: string) => `<${tag}>\n${escaped}\n</${tag}>\n`;
  return {
    head: "<available_skills>\n",
    tail: "</available_skills>",
    longest: 1536,
    entry: ({ name, path }, description) =>
      `<skill>\n${element("name", escapeXml(name, `"'`))}${description && element("description", escapeXml(description, `"'`))}${locations ? element("location", escapeXml(path)) : ""}</skill>\n`,
  };
}

/**
 * Lists skills within a budget. First the longest descriptions are cut, all to one length. If that is not enough, the
 * skills of lowest precedence lose their descriptions, and only after them their places.
 */
export function buildCatalog(skills: readonly Skill[], options: CatalogOptions & { budget: number }): Catalog {
  const { budget } = options;
  if (!Number.isInteger(budget) || budget < 1) {
    throw new SkillrigError("BAD_INPUT", "The budget must be a whole number of characters, above 0.");
  }
  const form = formOf(options);
  const rows = skills.map((skill) => {
    const said = [skill.description, skill.fields.whenToUse].filter(Boolean).join(" ");
    return { skill, characters: [...said.replace(/\s+/g, " ")], limit: form.longest, text: "" };
  });
  const cutTo = (row: (typeof rows)[number], limit: number) => {
    const { characters, skill } = row;
    const kept =
      characters.length > limit && limit > 0 ? [...characters.slice(0, limit - 3), "..."] : characters.slice(0, limit);
    Object.assign(row, { limit, text: form.entry(skill, kept.join("")) });
    return row.text.length;
  };
  const lengthAt = (limit: number) =>
    rows.reduce((sum, row) => sum + cutTo(row, limit), form.head.length + form.tail.length);

  const fullLength = lengthAt(form.longest);
  if (fullLength > budget) {
    let [fits, tooLong] = [SHORTEST, lengthAt(SHORTEST) > budget ? SHORTEST : form.longest];
    while (tooLong - fits > 1) {
      const middle = (fits + tooLong) >> 1;
      if (lengthAt(middle) <= budget) fits = middle;
      else tooLong = middle;
    }
    let length = lengthAt(fits);
    const lowestFirst = rows.toSorted((a, b) => b.skill.rank - a.skill.rank);
    for (const row of lowestFirst) if (length > budget) length -= row.text.length - cutTo(row, 0);
    for (const row of lowestFirst) if (length > budget) [length, row.text] = [length - row.text.length, ""];
  }

  const listed = rows.filter(({ text }) => text);
  const text = form.head + listed.map((row) => row.text).join("") + form.tail;
  return {
    text: text.length > budget || (listed.length === 0 && options.format === "agh") ? "" : text,
    budget,
    fullLength,
    listed: listed.map(({ skill }) => skill.name),
    shortened: listed
      .filter(({ characters, limit }) => characters.length > limit)
      .map(({ skill, characters, limit }) => ({
        name: skill.name,
        kept: Math.max(0, limit - 3),
        of: characters.length,
      })),
    omitted: rows.filter((row) => !row.text).map(({ skill }) => skill.name),
  };
}
