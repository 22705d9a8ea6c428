import type { SessionCaller } from "../events/call-options.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { MarkSet } from "./marks.js";

/** The prefixes of a session's marks. They are stored, so they never change. */
export const MARK = {
  /** The name of the token that began the session follows. It is empty if there was no token. */
  owner: "owner:",
  ended: "ended",
  active: "active:",
  unconfirmed: "unconfirmed:",
  runByAgent: "by-agent:",
  inTurn: "turn:",
  spent: "spent:",
  running: "running:",
  told: "told:",
  waiting: "waiting:",
};

/** The state of a session, as one dispatch sees it. */
export interface SessionView {
  /** Whether the skill was activated in this session, and its hooks are not left to the agent. */
  isActive(skill: string): boolean;
  /** Whether the agent may still refuse, or has refused, the invocation that activated the skill. */
  isUnconfirmed(skill: string): boolean;
  /** The skills activated since the user's last prompt, whose tool rules apply. `undefined` stands for all skills. */
  inTurn: readonly string[] | undefined;
  /** Whether a `once` hook has already run. */
  isSpent(hook: HookDeclaration): boolean;
  /** Whether this dispatch may change the session. Only the token that began it, or the admin, may. */
  isWritable: boolean;
  /** Set if the store could not be read, so that more skills may be active than this view shows. */
  failure?: string;
  /** Set if the store no longer has the session's earlier state. */
  isLost?: boolean;
}

/** The session of a simulation, in which every skill is active and no `once` hook has run. */
export const SIMULATED: SessionView = {
  isActive: () => true,
  isUnconfirmed: () => false,
  inTurn: undefined,
  isSpent: () => false,
  isWritable: false,
};

/** The part of a mark that identifies a hook. */
export const hookKey = ({ name, origin }: HookDeclaration) => JSON.stringify([origin.kind, name]);

/** The name is quoted, because marks are cleared by prefix and one skill's name may start with another's. */
export const unconfirmedMark = (skill: string) => MARK.unconfirmed + JSON.stringify(skill);

/** The mark of an active skill whose hooks the agent runs itself. */
export const runByAgentMark = (skill: string) => MARK.runByAgent + JSON.stringify(skill);

/** What follows the prefix in each mark that has it, oldest first. */
export function namesAfter(prefix: string, marks: ReadonlySet<string>): string[] {
  const names: string[] = [];
  for (const key of marks) if (key.startsWith(prefix)) names.push(key.slice(prefix.length));
  return names;
}

/** The token that owns a session, if any does. If two tokens claim it at once, the first one stored owns it. */
export const ownerOf = (marks: ReadonlySet<string>) => namesAfter(MARK.owner, marks).find(Boolean);

/** Reads a session's marks for one caller. The host's own calls have no caller, and may change any session. */
export function viewOf({ marks, failure, lost }: MarkSet, caller?: SessionCaller): SessionView {
  const isOpen = !marks.has(MARK.ended);
  return {
    isActive: (skill) => isOpen && marks.has(MARK.active + skill) && !marks.has(runByAgentMark(skill)),
    isUnconfirmed: (skill) => marks.has(unconfirmedMark(skill)),
    inTurn: isOpen ? namesAfter(MARK.inTurn, marks) : [],
    isSpent: (hook) => isOpen && marks.has(MARK.spent + hookKey(hook)),
    isWritable: !caller || caller.admin || (ownerOf(marks) ?? (failure ? undefined : caller.name)) === caller.name,
    failure,
    isLost: lost && !lost.has(MARK.ended) && namesAfter(MARK.active, lost).length > 0,
  };
}
