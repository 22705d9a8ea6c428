import type { SessionView } from "../history/sessions.js";
import { ruleTouches, type ToolCall } from "../permissions/rule.js";
import { isEnabledFor } from "../skills/registry/access.js";
import { findSkill } from "../skills/registry/lookup.js";
import type { Snapshot } from "../snapshot.js";
import { subjectOf } from "./conditions.js";
import type { HookDeclaration, HookSource } from "./declaration.js";
import { type Occurrence, read } from "./events/occurrence.js";

/** Why a hook that listens to an event did not run. */
export interface NotRun {
  hook_name: string;
  source: HookSource;
  path: string;
  line?: number;
  why: "disabled" | "shadowed" | "untrusted" | "matcher" | "inactive" | "spent" | "chain-ended";
  /** The matcher field that did not hold. */
  field?: string;
  message: string;
}

type Obstacle = Pick<NotRun, "why" | "field" | "message">;

const SPENT: Obstacle = { why: "spent", message: "it runs once in a session, and has run" };

/** The tool call that an event is about. */
export function toolCallOf(occurrence: Occurrence): ToolCall {
  return {
    tool_name: read(occurrence, "tool_name"),
    tool_input: read(occurrence, "tool_input"),
    cwd: read(occurrence, "cwd"),
  };
}

/** What keeps a hook from running though its matchers hold. */
function obstacle(
  hook: HookDeclaration,
  occurrence: Occurrence,
  session: SessionView,
  snapshot: Snapshot,
): Obstacle | undefined {
  const { needsActive, rule, once, origin } = hook;
  const { locations, skills } = snapshot;
  const skill = origin.kind === "skill" && skills.disabledByAgent.size > 0 && findSkill(skills, origin.skill ?? "");
  const agent = skill && String(read(occurrence, "agent_name") ?? "");
  if (skill && agent && !isEnabledFor(snapshot, skill, { agent })) {
    return { why: "disabled", message: `its skill is disabled for the agent "${agent}"` };
  }
  if (needsActive && !session.isActive(needsActive)) {
    return { why: "inactive", message: `the skill "${needsActive}" is not active in this session` };
  }
  if (rule && !("tool_input" in occurrence.row.fields && ruleTouches(rule.parsed, toolCallOf(occurrence), locations))) {
    return { why: "matcher", field: "if", message: `the call does not fit ${rule.text}` };
  }
  return once && session.isSpent(hook) ? SPENT : undefined;
}

/** The hooks that an event is for, in order. They are chosen once, on the payload as it came. */
export function selectHooks(snapshot: Snapshot, occurrence: Occurrence, session: SessionView): HookDeclaration[] {
  return snapshot.hooks.matching(occurrence).filter((hook) => !obstacle(hook, occurrence, session, snapshot));
}

/** Why each of an event's hooks that is not among `ran` did not run. */
export function explainOthers(
  snapshot: Snapshot,
  occurrence: Occurrence,
  session: SessionView,
  ran: ReadonlySet<HookDeclaration>,
  endedBy: string | undefined,
): NotRun[] {
  const cause = (hook: HookDeclaration): Obstacle => {
    if (hook.dormant) return { why: hook.dormant.code, message: hook.dormant.message };
    const unmet = snapshot.hooks.unmet(hook, occurrence);
    if (unmet) {
      const value = JSON.stringify(subjectOf(occurrence, unmet.subject).slice(0, 200));
      return {
        why: "matcher",
        field: unmet.field,
        message: `${unmet.field} is ${JSON.stringify(unmet.pattern)}, and the event has ${value}`,
      };
    }
    const ended: Obstacle | undefined = endedBy
      ? { why: "chain-ended", message: `${endedBy} ended the chain` }
      : undefined;
    return obstacle(hook, occurrence, session, snapshot) ?? ended ?? SPENT;
  };
  return snapshot.hooks
    .declaredFor(occurrence.event)
    .filter((hook) => !ran.has(hook))
    .map((hook) => ({
      hook_name: hook.name,
      source: hook.source,
      path: hook.origin.path,
      line: hook.origin.line,
      ...cause(hook),
    }));
}
