import { SkillrigError } from "../../base/errors.js";
import { assertOneOf } from "../../base/suggest.js";
import type { SkillFilter } from "../registry/listing.js";
import type { Skill } from "../skill.js";
import { escapeXml } from "./xml.js";

/** The catalog formats: `<available_skills>`, and AGH's `<available-skills>`. */
export const CATALOG_FORMATS = ["agentskills", "agh"] as const;

/** How a catalog is made. */
export interface CatalogOptions extends Pick<SkillFilter, "scopes" | "agent" | "files"> {
  format?: (typeof CATALOG_FORMATS)[number];
  /** The maximum length in characters. It overrides `skills.catalog_budget`. */
  budget?: number;
  /** Set this to false to omit each skill's path. A model that has a `Skill` tool does not need the paths. */
  locations?: boolean;
}

/** The list of skills for a model's prompt, and what was shortened or omitted to fit the budget. */
export interface Catalog {
  text: string;
  budget: number;
  /** The length that it would have had with no budget. */
  fullLength: number;
  /** The names of the listed skills. */
  listed: string[];
  /** The skills whose description was shortened, with the kept and the original number of characters. */
  shortened: { name: string; kept: number; of: number }[];
  /** The skills that did not fit at all. */
  omitted: string[];
}

interface Form {
  head: string;
  tail: string;
  /** The maximum length of a description, for any budget. */
  longest: number;
  entry(skill: Skill, description: string): string;
}

/** A description is not shortened below this length, because the model could no longer choose by it. */
const MIN_DESCRIPTION_LENGTH = 80;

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
 * Lists skills within a budget. First, the longest descriptions are shortened, all to the same length. If that is not
 * enough, the skills of lowest precedence lose their descriptions. Skills are omitted only as a last step.
 */
export function buildCatalog(skills: readonly Skill[], options: CatalogOptions & { budget: number }): Catalog {
  const { budget } = options;
  if (!Number.isInteger(budget) || budget < 1) {
    throw new SkillrigError("BAD_INPUT", "The budget must be a whole number of characters, above 0.");
  }
  const form = formOf(options);
  const rows = skills.map((skill) => {
    const description = [skill.description, skill.fields.whenToUse].filter(Boolean).join(" - ");
    return { skill, characters: [...description.replace(/\s+/g, " ")], limit: form.longest, text: "" };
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
    let [fits, tooLong] = [
      MIN_DESCRIPTION_LENGTH,
      lengthAt(MIN_DESCRIPTION_LENGTH) > budget ? MIN_DESCRIPTION_LENGTH : form.longest,
    ];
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
