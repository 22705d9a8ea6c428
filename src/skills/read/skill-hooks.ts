import type { SkillSource } from "../../execution/sources.js";
import type { Document } from "../../files/document.js";
import type { SkillTier } from "../../hooks/declaration.js";
import { readAghList } from "../../hooks/forms/agh.js";
import { skillDeclaration } from "../../hooks/forms/agh-schema.js";
import { readHookMap } from "../../hooks/forms/claude.js";
import { type Declared, nameAfter } from "../../hooks/forms/declared.js";
import type { Skill } from "../skill.js";

/** The tier of each skill source, which is used to order hooks. */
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

/** The fields of a skill that are needed to read its hooks. */
export type HookOwner = Pick<Skill, "name" | "dialect" | "source" | "dir" | "plugin" | "dataDir">;

/** Reads the hooks in a skill's frontmatter. Any error among the diagnostics fails the skill. */
export function readSkillHooks(frontmatter: Document, skill: HookOwner): Declared {
  const { name, dialect, source, dir, plugin, dataDir } = skill;
  if (!frontmatter.value.hooks && !frontmatter.value.metadata) return { hooks: [], diagnostics: [] };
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
  const own = readAghList(frontmatter, ["metadata", "agh", "hooks"], place, skillDeclaration);
  const others = readHookMap(frontmatter, ["hooks"], place, dialect === "skillkit");
  const needsActive = dialect === "claude-code" || dialect === "marketplace" ? name : undefined;
  const hooks = [...own.hooks, ...others.hooks.map((hook) => ({ ...hook, needsActive }))];
  return { hooks: nameAfter(name, hooks), diagnostics: [...own.diagnostics, ...others.diagnostics] };
}
