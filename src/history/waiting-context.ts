import type { SessionCaller } from "../events/call-options.js";
import type { HookDeclaration } from "../hooks/declaration.js";
import type { Marks } from "./marks.js";
import { MARK, viewOf } from "./session-view.js";

/** The contexts that hooks added on one event, and how much of them the agent takes in one answer. */
export interface ContextRequest {
  session: string;
  /** The subagent that the event is from, or an empty string for the main conversation. */
  conversation: string;
  caller?: SessionCaller;
  contexts: readonly string[];
  fits(contexts: readonly string[]): boolean;
}

/** The most characters that wait in one session. Every read of the session loads them. */
const MAX_WAITING = 100_000;
/** How long the mark lasts with which one of several parallel events takes a context. */
const CLAIM_MS = 60_000;

interface Waiting {
  /** The start of its mark, which no other mark has. */
  prefix: string;
  text: string;
}

function waitingIn(marks: ReadonlySet<string>, prefix: string): Waiting[] {
  return [...marks].flatMap((mark) => {
    if (!mark.startsWith(prefix)) return [];
    const end = mark.indexOf(" ", prefix.length) + 1;
    return { prefix: mark.slice(0, end), text: JSON.parse(mark.slice(end)) };
  });
}

/** Whether two sync hooks listen to one event. */
export function hasSharedEvent(hooks: readonly HookDeclaration[]): boolean {
  const events = new Set<string>();
  return hooks.some(({ mode, event }) => mode === "sync" && events.size === events.add(event).size);
}

/**
 * Returns the contexts to send now: those of this event that fit, and then as many as fit of those that earlier events
 * left over. The rest wait in the session. No context is cut, and one that cannot wait is sent even if it does not fit.
 */
export async function fitContexts(marks: Marks, request: ContextRequest): Promise<string[]> {
  const { session, conversation, caller, contexts, fits } = request;
  const found = await marks.of(session);
  if (found.failure !== undefined || !viewOf(found, caller).isWritable) return [...contexts];
  // A session has no owner if no guard depends on its state, so the token is part of the mark.
  const prefix = MARK.waiting + JSON.stringify([caller?.name ?? "", conversation]);
  let room = MAX_WAITING;
  for (const mark of found.marks) if (mark.startsWith(MARK.waiting)) room -= mark.length;

  const wait = async (text: string) => {
    if (text.length > room) return false;
    room -= text.length;
    const key = `${prefix}${crypto.randomUUID()} `;
    if ((await marks.set(session, key + JSON.stringify(text))).failure === undefined) return true;
    await marks.clear(session, key);
    return false;
  };
  const own: string[] = [];
  for (const text of contexts) if (own.length === 0 || fits([...own, text]) || !(await wait(text))) own.push(text);

  const earlier: string[] = [];
  for (const each of waitingIn(found.marks, prefix)) {
    if (earlier.length + own.length > 0 && !fits([...earlier, each.text, ...own])) continue;
    if (!(await marks.set(session, MARK.running + each.prefix, CLAIM_MS)).isNew) continue;
    await marks.clear(session, each.prefix);
    earlier.push(each.text);
  }
  return [...earlier, ...own];
}
