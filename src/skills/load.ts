import { basename, dirname } from "pathe";
import { dataDirOf, type Locations } from "../config/locations.js";
import { type Diagnostic, hasErrors } from "../diagnostic.js";
import { valueAt } from "../files/document.js";
import type { FileSystem } from "../files/file-system.js";
import { readText } from "../files/text.js";
import { readSkillHooks } from "../hooks/sources/skill.js";
import { discover, rootsOf } from "./discover.js";
import { parseMarkdown } from "./frontmatter.js";
import type { SkillOptions } from "./options.js";
import type { SkillSettings } from "./settings.js";
import type { Skill, SkillSet, SkillSource } from "./skill.js";

/** What loading depends on. */
export interface SkillLoad {
  fs: FileSystem;
  locations: Locations;
  settings: SkillSettings;
  options: SkillOptions;
  workspaceTrusted: boolean;
  /** What the store holds under `SWITCHES`. */
  switches: Record<string, string>;
  /** The last load, on a reload. */
  previous: SkillSet | undefined;
}

/** The prefix of the stored values that enable and disable skills. */
export const SWITCHES = "skill-enabled:";

function readSkill(
  { fs, locations, settings }: SkillLoad,
  path: string,
  source: SkillSource,
  all: Diagnostic[],
): Skill | undefined {
  const text = readText(fs, path);
  const parsed = text.value === undefined ? undefined : parseMarkdown(text.value, path);
  all.push(...text.diagnostics, ...(parsed?.diagnostics ?? []));
  if (!parsed?.value) return undefined;
  const { frontmatter, body } = parsed.value;
  const dir = dirname(path);
  const name = String(frontmatter.value.name ?? basename(dir)).trim();
  const dialect = valueAt(frontmatter.value, ["metadata", "agh"]) ? "agh" : "claude-code";
  const owner = { name, dialect, source, dir, dataDir: dataDirOf(locations, { kind: "skill", name }) } as const;
  const { hooks, diagnostics } = readSkillHooks(frontmatter, owner);
  all.push(...diagnostics);
  if (hasErrors(diagnostics)) return undefined;
  const description = String(frontmatter.value.description ?? "").trim();
  const enabled = !settings.disabled_skills.includes(name);
  return { ...owner, path, description, enabled, frontmatter: frontmatter.value, body, hooks };
}

/** Finds and reads every skill. One that fails to load is a diagnostic, and never stops the others. */
export function loadSkills(load: SkillLoad): SkillSet {
  const diagnostics: Diagnostic[] = [];
  const winners = new Map<string, Skill>();
  const shadowed: Skill[] = [];
  for (const root of load.settings.enabled ? rootsOf(load.locations) : []) {
    for (const path of discover(load.fs, root.path, load.settings, diagnostics).reverse()) {
      const skill = readSkill(load, path, root.source, diagnostics);
      if (!skill) continue;
      const winner = winners.get(skill.name);
      if (!winner) winners.set(skill.name, skill);
      else {
        shadowed.push(skill);
        const message = `"${skill.name}" is shadowed by ${winner.path}.`;
        diagnostics.push({ severity: "warning", code: "shadowed", message, path, hint: "Rename or remove one." });
      }
    }
  }
  const skills = [...winners.values()].sort((a, b) => (a.name < b.name ? -1 : 1));
  return { skills, shadowed, plugins: [], extensions: [], agents: [], diagnostics };
}
