import { SkillrigError } from "../base/errors.js";
import type { SessionCaller } from "../events/call-options.js";
import { type HookEvent, readField } from "../events/hook-event.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { MarkSet, Marks } from "./marks.js";
import {
  hookKey,
  MARK,
  namesAfter,
  ownerOf,
  runByAgentMark,
  type SessionView,
  unconfirmedMark,
  viewOf,
} from "./session-view.js";

/** How long a call first waits for another call's run of a `once` hook. Each further wait is longer, up to a limit. */
const FIRST_POLL_MS = 20;
const LONGEST_POLL_MS = 500;
/** How long past its timeout a run keeps its claim on a `once` hook, in case its process has died. */
const CLAIM_SLACK_MS = 2000;

/** AGH's inputs that no user typed. */
const NOT_FROM_USER: unknown[] = ["network_message", "synthetic_reentry"];

const UNUSED = viewOf({ marks: new Set() });

/** How a skill is activated in a session. */
interface ActivationRequest {
  caller?: SessionCaller;
  /** Set if the agent may still refuse the invocation. */
  unconfirmed?: boolean;
  hooksRunByAgent?: boolean;
}

/** Keeps, for each session, its owner, its active skills, and the `once` hooks that have run. */
export class Sessions {
  constructor(
    private readonly marks: Marks,
    private readonly prune: () => Promise<void>,
  ) {}

  /**
   * Makes a skill active until the session ends, and its tool rules until the next prompt. Returns the store's failure,
   * if the activation is only in memory so far.
   */
  async activate(session: string, skill: string, { caller, unconfirmed, hooksRunByAgent }: ActivationRequest = {}) {
    // The read comes first, because it expires an idle session, which a write would keep alive.
    const { marks } = await this.#claim(session, await this.marks.of(session), caller);
    if (caller && !caller.admin && (ownerOf(marks) ?? caller.name) !== caller.name) {
      throw new SkillrigError("SKILL_UNAUTHORIZED", "Another token began this session.", "Use that token.");
    }
    const wasActive = viewOf({ marks }).isActive(skill);
    if (marks.has(MARK.ended)) await this.#restart(session, marks);
    if (unconfirmed && !wasActive) await this.marks.set(session, unconfirmedMark(skill));
    else if (!unconfirmed && marks.has(unconfirmedMark(skill))) await this.marks.clear(session, unconfirmedMark(skill));
    // An invocation that the agent may still refuse must not turn off hooks that already run here.
    if (hooksRunByAgent && !(unconfirmed && wasActive)) await this.marks.set(session, runByAgentMark(skill));
    else if (marks.has(runByAgentMark(skill))) await this.marks.clear(session, runByAgentMark(skill));
    const active = await this.marks.set(session, MARK.active + skill);
    const inTurn = await this.marks.set(session, MARK.inTurn + skill);
    await this.prune();
    return active.failure ?? inTurn.failure;
  }

  /** The session as a dispatch finds it. `isNeeded` is false if no decision can depend on a session's state. */
  async open({ id, sessionId }: HookEvent, isNeeded: boolean, caller?: SessionCaller): Promise<SessionView> {
    if (!sessionId || !isNeeded) return UNUSED;
    const found = await this.marks.of(sessionId);
    const isStart = id === "session.post_create" || id === "session.post_resume";
    // Every session that starts gets a mark, so a resumed session with none has lost its state.
    const isLost = id === "session.post_resume" && found.marks.size === 0 && !found.failure;
    let claimed = await this.#claim(sessionId, found, caller ?? (isStart ? { name: "" } : undefined));
    if (id === "session.post_resume" && viewOf(claimed, caller).isWritable)
      claimed = await this.#takeOver(sessionId, claimed);
    const view = viewOf(claimed, caller);
    if (!isStart || !view.isWritable || !claimed.marks.has(MARK.ended)) return isLost ? { ...view, isLost } : view;
    if (id === "session.post_resume") await this.marks.clear(sessionId, MARK.ended);
    else await this.#restart(sessionId, claimed.marks);
    return viewOf(await this.marks.of(sessionId), caller);
  }

  /** Ends the turn after a user's prompt that no hook denied, and ends the session after its last event. */
  async afterEvent(event: HookEvent, view: SessionView, isDenied: boolean): Promise<void> {
    const { id, sessionId } = event;
    if (!sessionId || view === UNUSED || !view.isWritable) return;
    const isPrompt = id === "input.pre_submit" && !isDenied && !NOT_FROM_USER.includes(readField(event, "input_class"));
    const isEnd = id === "session.post_stop";
    if ((isPrompt || isEnd) && (view.failure || view.inTurn?.length)) await this.marks.clear(sessionId, MARK.inTurn);
    // The other marks stay until they expire, so that a resumed session has its guards again.
    if (isEnd) await this.marks.set(sessionId, MARK.ended);
  }

  /** Notes that the session's user is told about something. Returns false if they have been told already. */
  async tellOnce(session: string, key: string): Promise<boolean> {
    const mark = MARK.told + key;
    return !this.marks.remembers(session, mark) && (await this.marks.set(session, mark)).isNew;
  }

  /**
   * Runs a `once` hook unless it has already run. If another call is running it, this call waits for the end of that
   * run: if that run fails, the hook must guard this call too. It polls, because the other call may be in another process.
   */
  async once<T>(
    session: string,
    hook: HookDeclaration,
    signal: AbortSignal,
    run: () => Promise<T>,
    spends: (ran: T) => boolean,
  ) {
    const key = hookKey(hook);
    const claim = () => this.marks.set(session, MARK.running + key, hook.timeoutMs + CLAIM_SLACK_MS);
    for (let waitMs = FIRST_POLL_MS; ; waitMs = Math.min(waitMs * 1.5, LONGEST_POLL_MS)) {
      const { isNew, failure } = await claim();
      // Without a store the hook may run twice, which is safer than waiting for a claim that never expires.
      if (isNew || failure !== undefined) break;
      if (signal.aborted) return undefined;
      await new Promise((resume) => setTimeout(resume, waitMs));
    }
    try {
      if (viewOf(await this.marks.of(session)).isSpent(hook)) return undefined;
      const ran = await run();
      if (spends(ran)) await this.marks.set(session, MARK.spent + key);
      return ran;
    } finally {
      await this.marks.clear(session, MARK.running + key);
    }
  }

  /**
   * An agent forgets its skills' hooks when it resumes a session, so from then on they run here. They cannot approve,
   * because the agent alone would not.
   */
  async #takeOver(session: string, found: MarkSet): Promise<MarkSet> {
    const skills = namesAfter(MARK.runByAgent, found.marks);
    if (skills.length === 0) return found;
    for (const quoted of skills) await this.marks.set(session, MARK.unconfirmed + quoted);
    await this.marks.clear(session, MARK.runByAgent);
    return this.marks.of(session);
  }

  /** Makes the caller the owner of a session that has none. */
  async #claim(session: string, found: MarkSet, caller: SessionCaller | undefined): Promise<MarkSet> {
    if (!caller || found.failure || ownerOf(found.marks) || found.marks.has(MARK.owner + caller.name)) return found;
    await this.marks.set(session, MARK.owner + caller.name);
    return { ...found, marks: new Set([...found.marks, MARK.owner + caller.name]) };
  }

  /** Clears the state of an ended session whose id is used again. Its owner stays. */
  async #restart(session: string, marks: ReadonlySet<string>): Promise<void> {
    const owner = ownerOf(marks) ?? "";
    await this.marks.clear(session, "");
    await this.marks.set(session, MARK.owner + owner);
  }
}
