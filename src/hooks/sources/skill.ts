import type { Document } from "../../files/document.js";
import type { Skill, SkillSource } from "../../skills/skill.js";
import type { SkillTier } from "../declaration.js";
import { type Declared, readAghList } from "./agh.js";
import { skillDeclaration } from "./agh-schema.js";

/** The tier that each source of skills counts as. */
export const TIERS: Record<SkillSource, SkillTier> = {
  managed: "bundled",
  extension: "bundled",
  bundled: "bundled",
  marketplace: "marketplace",
  user: "user",
  personal: "user",
  plugin: "user",
  additional: "additional",
  workspace: "workspace",
  project: "workspace",
  nested: "workspace",
};

/** What must be known of a skill to read its hooks. */
export type HookOwner = Pick<Skill, "name" | "dialect" | "source" | "dir" | "plugin" | "dataDir">;

/** Reads the hooks in a skill's frontmatter. Any error among the diagnostics fails the skill. */
export function readSkillHooks(frontmatter: Document, skill: HookOwner): Declared {
  const { name, source, dir, plugin, dataDir } = skill;
  const origin = {
    kind: "skill",
    source,
    skill: name,
    path: frontmatter.path,
    dir,
    root: plugin?.root,
    dataDir,
  } as const;
  const place = { source: "skill", tier: TIERS[source], origin } as const;
  const { hooks, diagnostics } = readAghList(frontmatter, ["metadata", "agh", "hooks"], place, skillDeclaration);
  // The hooks of one entry share an origin.
  const entries = [...new Set(hooks.map((hook) => hook.origin))];
  const nameOf = (position: number) => (entries.length === 1 ? name : `${name}#${position + 1}`);
  return { hooks: hooks.map((hook) => ({ ...hook, name: nameOf(entries.indexOf(hook.origin)) })), diagnostics };
}
