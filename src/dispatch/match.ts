import { type HookEvent, readField } from "../events/hook-event.js";
import type { Locations } from "../files/locations.js";
import type { SessionView } from "../history/session-view.js";
import type { HookDeclaration, HookSource } from "../hooks/declaration.js";
import type { HookIndex } from "../hooks/hook-index.js";
import { subjectOf } from "../hooks/matchers/conditions.js";
import { ruleTouches, type ToolCall } from "../permissions/rule.js";

/** Why a hook that listens to an event did not run. */
export interface NotRun {
  hook_name: string;
  source: HookSource;
  path: string;
  line?: number;
  why: "disabled" | "shadowed" | "untrusted" | "matcher" | "inactive" | "spent" | "chain-ended";
  /** The matcher field that did not match. */
  field?: string;
  message: string;
}

/** What decides which hooks an event is for. */
export interface MatchContext {
  hooks: HookIndex;
  session: SessionView;
  locations: Locations;
  /** Whether a skill is turned off for one agent. It is absent if no skill is. */
  isDisabledFor: ((agent: string, skill: string) => boolean) | undefined;
  /** Set if only some of the hooks judge this view of a call. */
  isChosen?(hook: HookDeclaration): boolean;
}

type Obstacle = Pick<NotRun, "why" | "field" | "message">;

const SPENT: Obstacle = { why: "spent", message: "it runs once in a session, and has run" };

/** The tool call that an event is about. */
export function toolCallOf(event: HookEvent): ToolCall {
  return {
    tool_name: readField(event, "tool_name"),
    tool_input: readField(event, "tool_input"),
    cwd: readField(event, "cwd"),
    transcript_path: event.payload.transcript_path,
    isFromPatch: event.payload.file_operation !== undefined,
  };
}

/** Why a hook does not run although its matchers match. */
function obstacle(
  hook: HookDeclaration,
  event: HookEvent,
  { session, locations, isDisabledFor }: MatchContext,
): Obstacle | undefined {
  const { needsActive, rule, once, origin } = hook;
  const agent = isDisabledFor && origin.kind === "skill" && String(readField(event, "agent_name") ?? "");
  if (agent && isDisabledFor(agent, origin.skill ?? "")) {
    return { why: "disabled", message: `its skill is disabled for the agent "${agent}"` };
  }
  if (needsActive && !session.isActive(needsActive)) {
    return { why: "inactive", message: `the skill "${needsActive}" is not active in this session` };
  }
  if (rule && !("tool_input" in event.row.fields && ruleTouches(rule.parsed, toolCallOf(event), locations))) {
    return { why: "matcher", field: "if", message: `the call does not match ${rule.text}` };
  }
  return once && session.isSpent(hook) ? SPENT : undefined;
}

/** The hooks that an event is for, in order. They are chosen from the payload before any patch. */
export function matchHooks(event: HookEvent, context: MatchContext): HookDeclaration[] {
  return context.hooks
    .matching(event)
    .filter((hook) => context.isChosen?.(hook) !== false && !obstacle(hook, event, context));
}

/** Why each of an event's hooks that is not among `ran` did not run. */
export function explainOthers(
  event: HookEvent,
  context: MatchContext,
  ran: ReadonlySet<HookDeclaration>,
  endedBy: string | undefined,
): NotRun[] {
  const cause = (hook: HookDeclaration): Obstacle => {
    if (hook.dormant) return { why: hook.dormant.code, message: hook.dormant.message };
    const unmet = context.hooks.unmet(hook, event);
    if (unmet) {
      const value = JSON.stringify(subjectOf(event, unmet.subject).slice(0, 200));
      return {
        why: "matcher",
        field: unmet.field,
        message: `${unmet.field} is ${JSON.stringify(unmet.pattern)}, and the event has ${value}`,
      };
    }
    const ended: Obstacle | undefined = endedBy
      ? { why: "chain-ended", message: `${endedBy} ended the chain` }
      : undefined;
    return obstacle(hook, event, context) ?? ended ?? SPENT;
  };
  return context.hooks
    .declaredFor(event.id)
    .filter((hook) => !ran.has(hook))
    .map((hook) => ({
      hook_name: hook.name,
      source: hook.source,
      path: hook.origin.path,
      line: hook.origin.line,
      ...cause(hook),
    }));
}
