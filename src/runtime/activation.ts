import { SkillrigError } from "../base/errors.js";
import type { Policy } from "../dispatch/dispatcher.js";
import type { LapseReporter } from "../dispatch/lapse-reporter.js";
import type { FoundLapse } from "../dispatch/lapses.js";
import { publicLapse, settleLapse } from "../dispatch/lapses.js";
import { hookCallOf } from "../events/call-options.js";
import type { Sessions } from "../history/sessions.js";
import type { ActivateOptions, Activation } from "../skills/activate/activation.js";
import { previewSkill } from "../skills/activate/activation.js";
import { skillPermission } from "../skills/registry/access.js";
import type { RenderParts } from "../skills/render/render.js";
import type { Skill } from "../skills/skill.js";

/** What marks a skill as active. */
export interface SessionParts {
  policy: Pick<Policy, "hooks" | "loadLapses" | "settings">;
  sessions: Sessions;
  lapses: LapseReporter;
}

/** The names of the skill that `typed` may mean, if that skill did not load and may hold a guard. */
export function unloadedSkill({ loadLapses }: SessionParts["policy"], typed: string): readonly string[] {
  return loadLapses.find(({ skills }) => skills?.includes(typed))?.skills ?? [];
}

/**
 * Marks a skill as active. If the store cannot save that, another process or instance would not run the skill's guards,
 * which is a lapse. A lapse that denies throws `STORE_FAILED`.
 */
export async function markActive(
  { name, fields }: { name: string; fields?: Skill["fields"] },
  sessionId: string,
  options: ActivateOptions,
  { policy, sessions, lapses }: SessionParts,
): Promise<void> {
  const failure = await sessions.activate(sessionId, name, options);
  if (failure === undefined) return;
  const guards = policy.hooks.all.filter(({ needsActive, mode }) => needsActive === name && mode === "sync");
  if (fields && guards.length === 0 && !fields.allowedTools && fields.disallowedTools.length === 0) return;
  const found: FoundLapse = {
    kind: "state",
    guard: name,
    message: `The guards of the skill "${name}" may miss calls, because its activation could not be saved (${failure}).`,
    hint: "Check that the store can be written, and invoke the skill again.",
    required: guards.some(({ required }) => required),
  };
  const lapse = settleLapse(found, policy.settings.fail_closed);
  lapses.count(lapse);
  options.onLapse?.(publicLapse(lapse));
  if (lapse.denied) throw new SkillrigError("STORE_FAILED", lapse.message, lapse.hint);
}

/** Activates a skill that its caller may use: runs the hooks, renders the skill, and marks it active in the session. */
export async function activateSkill(
  skill: Skill,
  options: ActivateOptions,
  parts: RenderParts & SessionParts,
): Promise<Activation> {
  const { name, description, path, fields } = skill;
  const { sessionId, args = "", scopes, agent, approved, invokedBy } = options;
  const throwIfRefused = (answer: { decision: string; reason: string } | undefined) => {
    if (!answer || answer.decision === "none" || answer.decision === "allow" || (answer.decision === "ask" && approved))
      return;
    const asks = answer.decision === "ask";
    const message = `The skill "${name}" ${asks ? "needs the user's approval" : "was refused by a hook"}${answer.reason ? `: ${answer.reason}` : "."}`;
    throw new SkillrigError("SKILL_UNAUTHORIZED", message, asks ? "Ask, then activate it with `approved`." : undefined);
  };
  if (invokedBy === "model") throwIfRefused(skillPermission(parts.registry, name, args));

  const payload = {
    skill_name: name,
    arguments: args,
    skill: { name, description, location: path, required_scope: fields.requiredScope },
    ...(scopes && { scope: scopes }),
    ...(agent && { agent_name: agent }),
  };
  throwIfRefused(await parts.dispatch("PreSkillActivation", payload, hookCallOf(options)));
  const activation = await previewSkill(skill, options, parts);
  if (sessionId) await markActive(skill, sessionId, options, parts);
  await parts.dispatch("PostSkillActivation", payload, hookCallOf(options));
  return activation;
}
