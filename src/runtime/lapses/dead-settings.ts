import type { Diagnostic } from "../../base/diagnostic.js";
import { didYouMean } from "../../base/suggest.js";
import type { Config } from "../../config/load.js";
import { valueAt } from "../../files/document.js";
import type { HookDeclaration } from "../../hooks/declaration.js";
import { isNear } from "../../hooks/guard-signs.js";
import { answersTo } from "../../skills/registry/lookup.js";
import type { SkillSet } from "../../skills/skill.js";

/** Warnings for settings that name a skill or a hook that is not loaded, and so can never take effect. */
export function deadSettings(
  { settings, files }: Config,
  { skills, plugins }: SkillSet,
  hooks: readonly HookDeclaration[],
  workspace: string,
): Diagnostic[] {
  const { always_active, disabled_skills } = settings.skills;
  const { grants } = settings.sandbox;
  if (always_active.length + disabled_skills.length + grants.length === 0) return [];
  const owners = [...skills, ...plugins]
    .map(({ name }) => name)
    .concat(hooks.flatMap(({ origin }) => origin.skill ?? []));
  const isSkill = (name: string) => name.endsWith("*") || skills.some((skill) => answersTo(skill, name));
  const warn = (keys: string[], name: string, known: string[]): Diagnostic => {
    const file = files.findLast(({ value }) => JSON.stringify(valueAt(value, keys))?.includes(JSON.stringify(name)));
    return {
      severity: "warning",
      code: "dead-setting",
      message: `${keys.join(".")} names "${name}", which is not loaded, so that entry has no effect.`,
      path: file?.path ?? workspace,
      line: file?.lineOf(keys),
      hint: didYouMean(name, known) ?? "Check the name, and that its folder is loaded.",
    };
  };
  // A user's global config may name what only another workspace has, so these are reported only if they look like typos.
  const typos = (keys: string[], names: (string | undefined)[], known: string[]) =>
    names.flatMap((name) =>
      name && !known.includes(name) && known.some((each) => isNear(name, each)) ? warn(keys, name, known) : [],
    );
  return [
    ...always_active.filter((name) => !isSkill(name)).map((name) => warn(["skills", "always_active"], name, owners)),
    ...typos(
      ["skills", "disabled_skills"],
      disabled_skills.filter((name) => !isSkill(name)),
      owners,
    ),
    ...typos(
      ["sandbox", "grants"],
      grants.map(({ skill }) => skill),
      owners,
    ),
    ...typos(
      ["sandbox", "grants"],
      grants.map(({ hook }) => hook),
      hooks.map(({ name }) => name),
    ),
  ];
}
