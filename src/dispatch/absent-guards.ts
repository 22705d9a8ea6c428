// Finds the guards that a call should have reached, but that the pipeline could not run.
import type { Decision } from "../events/decision.js";
import { type HookEvent, readField } from "../events/hook-event.js";
import type { LapseKind } from "../events/lapse.js";
import type { EventId } from "../events/table.js";
import { type SessionView, SIMULATED } from "../history/session-view.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import { type FoundLapse, hookLapse } from "./lapses.js";
import { type MatchContext, matchHooks } from "./match.js";

/** A problem that was found while loading, and that lasts until the next reload. */
export interface LoadLapse extends FoundLapse {
  /** The file or folder. */
  path: string;
  /** The events that the missing guards may be for. It is empty if no guard is known to be missing. */
  events: readonly EventId[];
  /** Set if the guards apply only once their skill is active. These are the names that the skill may have. */
  skills?: readonly string[];
}

/** Why an event could not be given to its hooks at all. */
export interface Undelivered {
  cause: string;
  hint: string;
}

/** The guards of one dispatch. */
export interface GuardContext extends MatchContext {
  loadLapses: readonly LoadLapse[];
  /** Applies the tool rules of the session's active skills to a call. */
  toolRules(event: HookEvent, session: SessionView): { decision: Decision; reason?: string };
  /** Whether the session has any active tool rules. */
  hasToolRules(session: SessionView): boolean;
}

const STORE_HINT = "Check that the store can be read and written. A skill in skills.always_active needs no store.";

const isGuard = ({ mode }: HookDeclaration) => mode === "sync";

function toolRulesLapse(kind: LapseKind, clause: string, hint: string): FoundLapse {
  return { kind, guard: "tool rules", message: `The skills' tool rules ${clause}`, hint };
}

/** The guards that may match an event of which some fields are unknown. */
function possibleGuards(event: HookEvent, { hooks, session }: GuardContext): HookDeclaration[] {
  const isNamed = "tool_name" in event.row.fields && readField(event, "tool_name");
  return (isNamed ? hooks.matching(event) : hooks.declaredFor(event.id)).filter(
    (hook) =>
      isGuard(hook) && !hook.dormant && (!hook.needsActive || session.failure || session.isActive(hook.needsActive)),
  );
}

/** The lapses of all the guards that may match an event, except those in `judged`. */
function missedByAll(
  event: HookEvent,
  context: GuardContext,
  { kind, cause, hint }: Undelivered & { kind: LapseKind },
  judged: readonly HookDeclaration[],
): FoundLapse[] {
  const clause = `did not judge the call: ${cause}`;
  const missed = possibleGuards(event, context).filter((hook) => !judged.includes(hook));
  const hasRules = event.id === "tool.pre_call" && context.hasToolRules(context.session);
  return [
    ...missed.map((hook) => hookLapse(hook, kind, clause, hint)),
    ...(hasRules ? [toolRulesLapse(kind, clause, hint)] : []),
  ];
}

/** The guards that would judge this call if their skill were active, which is unknown while the store is down. */
function missedByState(event: HookEvent, context: GuardContext, matched: readonly HookDeclaration[]): FoundLapse[] {
  const clause = `may have missed the call: the session's state cannot be read (${context.session.failure})`;
  const lapses = matchHooks(event, { ...context, session: SIMULATED })
    .filter((hook) => isGuard(hook) && hook.needsActive && !matched.includes(hook))
    .map((hook) => hookLapse(hook, "state", clause, STORE_HINT));
  if (event.id === "tool.pre_call" && context.toolRules(event, SIMULATED).decision === "deny") {
    lapses.push(toolRulesLapse("state", clause, STORE_HINT));
  }
  return lapses.map((lapse) => ({ ...lapse, cause: "unreadable" }));
}

const NO_TOOL = {
  kind: "input",
  cause: "the payload names no tool",
  hint: 'Send the name of the tool as "tool_name".',
} as const;

const LOST_STATE: FoundLapse = {
  kind: "state",
  guard: "session",
  message: "This session's state has expired or was removed, so the hooks of the skills that it invoked are inactive.",
  hint: "Invoke those skills again, or list them in skills.always_active.",
  onlyTell: true,
};

/** The lapses of guards that did not run for this event. `matched` are the hooks that the pipeline chose for it. */
export function absentGuards(
  event: HookEvent,
  context: GuardContext,
  matched: readonly HookDeclaration[],
  undelivered: Undelivered | undefined,
): FoundLapse[] {
  const { session, loadLapses } = context;
  const lapses: FoundLapse[] = loadLapses.map((lapse) => {
    const isLive = !lapse.skills || session.failure || lapse.skills.some((skill) => session.isActive(skill));
    return isLive && lapse.events.includes(event.id) ? lapse : { ...lapse, onlyTell: true };
  });
  if (session.isLost) lapses.push(LOST_STATE);
  if (undelivered) return [...lapses, ...missedByAll(event, context, { ...undelivered, kind: "request" }, [])];
  if (session.failure) lapses.push(...missedByState(event, context, matched));
  if (event.id === "tool.pre_call" && !readField(event, "tool_name")) {
    lapses.push(...missedByAll(event, context, NO_TOOL, matched));
  }
  return lapses;
}
