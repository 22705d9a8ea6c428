import { SkillrigError } from "../base/errors.js";
import type { Sessions } from "../history/sessions.js";
import type { ActivateOptions, Activation } from "../skills/activate/activation.js";
import { previewSkill } from "../skills/activate/activation.js";
import { skillPermission } from "../skills/registry/access.js";
import { hookCallOf } from "../skills/render/inline-command.js";
import type { RenderParts } from "../skills/render/render.js";
import type { Skill } from "../skills/skill.js";
/** Activates a skill that its caller may use: asks the hooks, renders it, and marks it active in the session. */
export async function activateSkill(
  skill: Skill,
  options: ActivateOptions,
  parts: RenderParts,
  sessions: Sessions,
): Promise<Activation> {
  const { name, description, path, fields } = skill;
  const { sessionId, args = "", scopes, agent, approved, invokedBy } = options;
  const heed = (answer: { decision: string; reason: string } | undefined) => {
    if (!answer || answer.decision === "none" || answer.decision === "allow" || (answer.decision === "ask" && approved))
      return;
    const asks = answer.decision === "ask";
    const message = `The skill "${name}" ${asks ? "needs the user's approval" : "was refused by a hook"}${answer.reason ? `: ${answer.reason}` : "."}`;
    throw new SkillrigError("SKILL_UNAUTHORIZED", message, asks ? "Ask, then activate it with `approved`." : undefined);
  };
  if (invokedBy === "model") heed(skillPermission(parts.registry, name, args));

  const payload = {
    skill_name: name,
    arguments: args,
    skill: { name, description, location: path, required_scope: fields.requiredScope },
    ...(scopes && { scope: scopes }),
    ...(agent && { agent_name: agent }),
  };
  heed(await parts.dispatch("PreSkillActivation", payload, hookCallOf(options)));
  const activation = await previewSkill(skill, options, parts);
  if (sessionId) await sessions.activate(sessionId, name);
  await parts.dispatch("PostSkillActivation", payload, hookCallOf(options));
  return activation;
}
