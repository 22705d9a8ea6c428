import type { Sessions } from "../history/sessions.js";
import type { Store } from "../history/store.js";
import type { Dispatch } from "../hooks/dispatch.js";
import type { Snapshot } from "../snapshot.js";
import type { SkillOptions } from "./options.js";
import type { Skill } from "./skill.js";

/** The part of a runtime that deals in skills. */
export interface SkillApi {
  /** Every skill that loaded and is not shadowed, by name. */
  listSkills(): Skill[];
}

/** What the skills' side of a runtime is wired to. */
export interface SkillApiParts {
  snapshot(): Snapshot;
  reload(): Promise<unknown>;
  sessions: Sessions;
  store: Store;
  dispatch: Dispatch;
  options: SkillOptions;
}

/** Makes the skills' side of a runtime. */
export function createSkillApi({ snapshot }: SkillApiParts): SkillApi {
  return { listSkills: () => [...snapshot().skills.skills] };
}
