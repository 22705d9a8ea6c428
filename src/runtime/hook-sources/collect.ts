import { readConfigHooks } from "../../config/declarations.js";
import type { Config } from "../../config/load.js";
import type { Dormancy } from "../../hooks/declaration.js";
import { type Declared, joinDeclared } from "../../hooks/forms/declared.js";
import { answersTo } from "../../skills/registry/lookup.js";
import type { Skill, SkillSet } from "../../skills/skill.js";
import { type AdoptedContext, readAdoptedHooks } from "./adopted.js";
import { readAgentHooks } from "./agent.js";
import { joinSettings, readSettingsHooks } from "./claude-settings.js";
import { type ExtensionContext, readExtensionHooks } from "./extension.js";
import { readPluginHooks } from "./plugin.js";
import { withPluginOptions } from "./plugin-options.js";
import { isFromWorkspace } from "./workspace.js";

function dormancyOf(skill: Skill): Dormancy | undefined {
  if (!skill.enabled) return { code: "disabled", message: "its skill is disabled" };
  return skill.hooksBlocked
    ? { code: "untrusted", message: `its skill is not trusted: ${skill.hooksBlocked}` }
    : undefined;
}

function inactive(
  { hooks, diagnostics = [] }: Partial<Declared> & Pick<Declared, "hooks">,
  dormant: Dormancy | undefined,
): Declared {
  return { hooks: dormant ? hooks.map((hook) => ({ ...hook, dormant })) : hooks, diagnostics };
}

/** Reads agents or extensions. Of two with one name, the workspace's wins, unless the workspace is untrusted. */
function readNamed(
  what: string,
  paths: readonly string[],
  read: (path: string) => Declared & { name: string },
  rank: (path: string) => number,
): Declared[] {
  const all = paths.toSorted((a, b) => rank(a) - rank(b)).map((path) => ({ path, ...read(path) }));
  const winners = new Map(all.map(({ name, path }) => [name, path]));
  return all.map((each) => {
    const winner = winners.get(each.name);
    return inactive(
      each,
      winner === each.path ? undefined : { code: "shadowed", message: `its ${what} is shadowed by ${winner}` },
    );
  });
}

/** The hooks of every file. Those that must not run are kept as inactive, so that a dispatch can say why. */
export function collectHooks(context: ExtensionContext & AdoptedContext, config: Config, found: SkillSet): Declared {
  const { fs, locations } = context;
  const isUntrusted = (path: string) => !config.workspaceTrusted && isFromWorkspace(locations, path);
  const rank = (path: string) => (isUntrusted(path) ? -1 : Number(isFromWorkspace(locations, path)));
  const withoutEnv = { ...context, env: {} };
  const ofSkill = (skill: Skill, dormant: Dormancy | undefined) => {
    const always = config.settings.skills.always_active.some((name) => name === "*" || answersTo(skill, name));
    return inactive(
      { hooks: always ? skill.hooks.map((hook) => ({ ...hook, needsActive: undefined })) : skill.hooks },
      dormant,
    );
  };
  const declared = joinDeclared([
    readConfigHooks(config.files),
    joinSettings(readAdoptedHooks(context), readSettingsHooks(fs, config.settings.hooks.settings_files)),
    ...readNamed(
      "extension",
      found.extensions,
      (root) => readExtensionHooks(isUntrusted(root) ? withoutEnv : context, root),
      rank,
    ),
    ...readNamed("agent", found.agents, (path) => readAgentHooks(fs, path), rank),
    ...found.plugins.map((plugin) =>
      inactive(
        readPluginHooks(fs, plugin),
        plugin.enabled ? undefined : { code: "disabled", message: "its plugin is disabled" },
      ),
    ),
    ...found.skills.map((skill) => ofSkill(skill, dormancyOf(skill))),
    ...found.shadowed.map((skill) => ofSkill(skill, { code: "shadowed", message: "its skill is shadowed" })),
  ]);
  return withPluginOptions(fs, locations.claudeHome, found.plugins, declared);
}
