import { basename } from "pathe";
import { type Diagnostic, hasErrors, type Reading } from "../../base/diagnostic.js";
import { own } from "../../base/json.js";
import { type Document, problemAt } from "../../files/document.js";
import { dataDirOf, type Locations } from "../../files/locations.js";
import { isInside } from "../../files/paths.js";
import type { Candidate } from "../discover/candidate.js";
import { parseMarkdown } from "../frontmatter.js";
import type { SkillSettings } from "../settings.js";
import type { Skill } from "../skill.js";
import { scanSkill } from "../trust/scanner.js";
import { detectDialect } from "./dialect.js";
import { frontmatterServers } from "./mcp-servers.js";
import { readSkillHooks } from "./skill-hooks.js";
import { tidyFields } from "./tidy-fields.js";
import { textOf, typeFields } from "./typed-fields.js";

/** The inputs for reading a skill, other than its text. */
export interface ReadContext {
  locations: Locations;
  settings: SkillSettings;
}

const LONGEST_NAME = 256;
const LONGEST_FALLBACK = 250;

function namesOf({ form, name: given, dir, plugin, kit }: Candidate, typed: string | undefined): [string, ...string[]] {
  const folder = dir.slice(dir.lastIndexOf("/") + 1);
  const chosen = given ?? typed ?? folder;
  const prefix = plugin?.name ?? kit;
  const unprefixed = chosen.startsWith(`${prefix}:`) ? chosen.slice(`${prefix}:`.length) : chosen;
  const bare = kit && !plugin ? chosen.slice(chosen.lastIndexOf(":") + 1) : prefix ? unprefixed : chosen;
  const name = prefix ? `${prefix}:${bare}` : chosen;
  const others = new Set(form === "folder" ? [bare, chosen, folder] : [bare]);
  others.delete(name);
  return [name, ...others];
}

/** The first line of text in a body. Claude Code uses it if the description is missing. */
function firstLineOf(body: string): string {
  const line = /[^\s#].*/.exec(body)?.[0] ?? "";
  return [...line.slice(0, LONGEST_FALLBACK * 2)].slice(0, LONGEST_FALLBACK).join("").trim();
}

function checkIdentity(source: Document, { form, dir }: Candidate, isAgh: boolean, diagnostics: Diagnostic[]): void {
  const report = (key: string, problem: Omit<Diagnostic, "path" | "line">) =>
    diagnostics.push(problemAt(source, [key], problem));
  const name = textOf(source.value.name);
  if (form !== "folder") return;
  if (!name) {
    const message = isAgh ? "The skill has no name." : "The skill has no name, so its folder's name is used.";
    const hint = `Add "name: ${basename(dir)}" to the frontmatter.`;
    report("name", { severity: isAgh ? "error" : "warning", code: "missing-name", message, hint });
  } else if (name.length > LONGEST_NAME || /\p{Cc}/u.test(name)) {
    const message = `A name must be one line of at most ${LONGEST_NAME} characters.`;
    report("name", { severity: "error", code: "invalid-field", message, hint: `Write "name: ${basename(dir)}".` });
  }
  if (!textOf(source.value.description)) {
    const message = `The skill has no description${isAgh ? "" : ", so the first line of its body is used"}.`;
    const hint = "Add one that says what it does and when to use it.";
    report("description", { severity: "warning", code: "missing-description", message, hint });
  }
}

/** Builds a skill from the text of a SKILL.md. The caller reads its other files and decides whether it may load. */
export function readSkillText(
  text: string,
  candidate: Candidate,
  { locations, settings }: ReadContext,
): Reading<Skill> {
  const { path, realPath, dir, source, form, plugin, kit, untrusted } = candidate;
  const { value: markdown, diagnostics } = parseMarkdown(text, path, true);
  if (!markdown) return { value: undefined, diagnostics };
  const { body } = markdown;
  const frontmatter = tidyFields(markdown.frontmatter, diagnostics);
  const [name, ...aliases] = namesOf(candidate, textOf(frontmatter.value.name));

  const forced = own(settings.dialects, name) ?? own(settings.dialects, aliases[0] ?? name) ?? settings.dialect;
  const isInAghHome = locations.aghHome !== undefined && isInside(locations.aghHome, path);
  const underAgh = isInAghHome || /\/\.agh\/(skills|extensions)\//.test(path);
  const dialect = forced ?? detectDialect(frontmatter.value, { underAgh, inKit: kit !== undefined });
  checkIdentity(frontmatter, candidate, dialect === "agh", diagnostics);

  const dataDir = plugin?.dataDir ?? dataDirOf(locations, { kind: "skill", name });
  const fields = typeFields(
    frontmatter,
    dialect,
    { dir, plugin, dataDir, workspace: locations.workspace },
    diagnostics,
  );
  const mcpServers = frontmatterServers(frontmatter, name, diagnostics);
  const declared = readSkillHooks(frontmatter, { name, dialect, source, dir, plugin, dataDir });
  const all = diagnostics.concat(declared.diagnostics);
  if (hasErrors(all)) return { value: undefined, diagnostics: all };

  const skill: Skill = {
    name,
    aliases,
    description: textOf(frontmatter.value.description) ?? (dialect === "agh" ? "" : firstLineOf(body)),
    dialect,
    dialectForced: forced && true,
    source,
    form,
    path,
    realPath,
    dir,
    plugin,
    kit,
    dataDir,
    rank: 0,
    enabled: true,
    frontmatter: frontmatter.value,
    fields,
    text,
    body,
    hooks: declared.hooks,
    mcpServers,
    untrusted,
    findings: scanSkill(text, body, frontmatter),
  };
  return { value: skill, diagnostics: all };
}
