import type { Occurrence } from "../hooks/events/occurrence.js";
import type { Snapshot } from "../snapshot.js";
import type { Store } from "./store.js";

/** Which skills are active in a session. */
export interface SessionView {
  /** Whether the skill was activated in this session. */
  isActive(skill: string): boolean;
  /** Whether it was activated since the user's last prompt, which is how long its tool rules hold. */
  isInTurn(skill: string): boolean;
}

const ACTIVE = "active:";
const IN_TURN = "turn:";
const IDLE_MS = 24 * 3600 * 1000;

const SIMULATED: SessionView = { isActive: () => true, isInTurn: () => true };

/** What each session has activated. */
export class Sessions {
  constructor(private readonly store: Store) {}

  /** Makes a skill active until the session ends, and its tool rules until the next prompt. */
  async activate(session: string, skill: string): Promise<void> {
    await this.store.mark(session, ACTIVE + skill);
    await this.store.mark(session, IN_TURN + skill);
  }

  /** The session as it stands. */
  async view(session: string | undefined): Promise<SessionView> {
    const marks = new Set(session ? await this.store.marks(session, IDLE_MS) : []);
    return { isActive: (skill) => marks.has(ACTIVE + skill), isInTurn: (skill) => marks.has(IN_TURN + skill) };
  }

  /** The session as a dispatch finds it. A user's prompt starts a new turn. */
  async open({ event, sessionId }: Occurrence, _snapshot: Snapshot, simulate?: boolean): Promise<SessionView> {
    if (simulate) return SIMULATED;
    if (sessionId && event === "input.pre_submit") await this.store.unmark(sessionId, IN_TURN);
    return this.view(sessionId);
  }
}
