import type { HookEvent } from "../events/hook-event.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { Marks } from "./marks.js";

/** Which skills are active in a session. */
export interface SessionView {
  /** Whether the skill was activated in this session. */
  isActive(skill: string): boolean;
  /** Those activated since the user's last prompt, whose tool rules hold. In a simulation it is `undefined`: all do. */
  inTurn: readonly string[] | undefined;
  /** Whether a `once` hook has had its run. */
  isSpent(hook: HookDeclaration): boolean;
}

// The prefixes of a session's marks. They are stored, so they never change.
const ACTIVE = "active:";
const IN_TURN = "turn:";
const SPENT = "spent:";
const RUNNING = "running:";

/** How often a call looks whether another call's run of a `once` hook has ended. */
const POLL_MS = 20;
/** How long past its timeout a run keeps its claim, in case its process has died. */
const CLAIM_SLACK_MS = 2000;

/** The session of a simulation, in which every skill is active and nothing is spent. */
export const SIMULATED: SessionView = { isActive: () => true, inTurn: undefined, isSpent: () => false };

const idOf = ({ name, origin }: HookDeclaration) => JSON.stringify([origin.kind, name]);

function viewOf(marks: ReadonlySet<string>): SessionView {
  return {
    isActive: (skill) => marks.has(ACTIVE + skill),

    inTurn: [...marks].filter((key) => key.startsWith(IN_TURN)).map((key) => key.slice(IN_TURN.length)),
    isSpent: (hook) => marks.has(SPENT + idOf(hook)),
  };
}

const EMPTY = viewOf(new Set());

/** What each session has activated and spent. */
export class Sessions {
  constructor(
    private readonly marks: Marks,
    private readonly tidy: () => Promise<void>,
  ) {}

  /** Makes a skill active until the session ends, and its tool rules until the next prompt. */
  async activate(session: string, skill: string): Promise<void> {
    // Reading first forgets a session that has been idle too long, which a write would revive.
    await this.marks.of(session);
    await this.marks.set(session, ACTIVE + skill);
    await this.marks.set(session, IN_TURN + skill);
    await this.tidy();
  }

  /** The session as it stands. */
  async view(session: string | undefined): Promise<SessionView> {
    return session ? viewOf(await this.marks.of(session)) : EMPTY;
  }

  /** The session as a dispatch finds it. A user's prompt starts a new turn. */
  async open({ id, sessionId }: HookEvent, isNeeded: boolean, simulate?: boolean): Promise<SessionView> {
    if (simulate || !sessionId || !isNeeded) return simulate ? SIMULATED : EMPTY;
    const marks = await this.marks.of(sessionId);
    if (id === "input.pre_submit" && marks.size > 0) await this.marks.clear(sessionId, IN_TURN);
    return viewOf(marks);
  }

  /** Forgets a session. */
  end(session: string): Promise<void> {
    return this.marks.clear(session, "");
  }

  /**
   * Runs a `once` hook unless it is spent. A call that finds it running waits to see how that run ends: if that one
   * fails, the hook must guard this call too. It polls the store, since the other call may be in another process.
   */
  async once<T>(
    session: string,
    hook: HookDeclaration,
    signal: AbortSignal,
    run: () => Promise<T>,
    spends: (ran: T) => boolean,
  ) {
    const id = idOf(hook);
    while (!(await this.marks.set(session, RUNNING + id, hook.timeoutMs + CLAIM_SLACK_MS))) {
      if (signal.aborted) return undefined;
      await new Promise((resume) => setTimeout(resume, POLL_MS));
    }
    try {
      if ((await this.marks.of(session)).has(SPENT + id)) return undefined;
      const ran = await run();
      if (spends(ran)) await this.marks.set(session, SPENT + id);
      return ran;
    } finally {
      await this.marks.clear(session, RUNNING + id);
    }
  }
}
