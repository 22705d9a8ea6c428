import { byCodeUnit } from "../base/compare.js";
import { HOOK_SOURCES, type HookDeclaration, SKILL_TIERS } from "./declaration.js";

type Ordered = Pick<HookDeclaration, "source" | "priority" | "tier" | "name">;

const tierOf = ({ tier }: Ordered) => (tier ? SKILL_TIERS.indexOf(tier) : -1);

/** Pads the position in `skill#10`, so that a skill's hooks keep the order of their list. */
const nameOf = ({ name }: Ordered) =>
  name.replace(/#(\d{1,9})$/, (_all, position: string) => `#${position.padStart(9, "0")}`);

/** The order in which hooks run: by source, then higher priority, then the skill's source, then name. */
export function compareHooks(a: Ordered, b: Ordered): number {
  return (
    HOOK_SOURCES.indexOf(a.source) - HOOK_SOURCES.indexOf(b.source) ||
    b.priority - a.priority ||
    tierOf(a) - tierOf(b) ||
    byCodeUnit(nameOf(a), nameOf(b)) ||
    byCodeUnit(a.name, b.name)
  );
}
