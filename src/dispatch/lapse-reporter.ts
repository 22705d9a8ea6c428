import { timestamp } from "../base/timestamp.js";
import type { HookEvent } from "../events/hook-event.js";
import { type Lapse, lapseMessage } from "../events/lapse.js";
import type { EventId } from "../events/table.js";
import type { History } from "../history/history.js";
import { lapseRecord } from "../history/run-record.js";
import type { Sessions } from "../history/sessions.js";
import { type FoundLapse, publicLapse } from "./lapses.js";

/** The events whose messages an agent shows. A message on any other event does not count as told. */
const SHOWN_ON: readonly EventId[] = [
  "session.post_create",
  "session.post_resume",
  "input.pre_submit",
  "tool.pre_call",
  "tool.post_call",
  "permission.request",
  "turn.end",
];
const MOST_TOLD_AT_ONCE = 5;
const RECENT_MS = 5 * 60 * 1000;
const MAX_RECENT = 100;

/** A lapse of the last five minutes, and how often it happened. */
export interface RecentLapse extends Lapse {
  count: number;
  /** RFC 3339, in UTC. */
  last_at: string;
}

/** A short key that is the same for each lapse of one guard with one cause. */
function keyOf({ kind, guard, message, cause = message }: FoundLapse): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < cause.length; at++) hash = Math.imul(hash ^ cause.charCodeAt(at), 0x01000193);
  return `${kind}:${(hash >>> 0).toString(36)}:${guard.slice(-100)}`;
}

/** Where a dispatch's lapses are reported. */
interface Audience {
  /** Absent if the session's state must not change: in a simulation, or for a token that does not own it. */
  session: string | undefined;
  depth: number;
  /** The hooks whose run records already show their lapses. */
  recorded: readonly string[];
}

/** Makes lapses known: to the user once a session for each cause, in the history, and in the gateway's health. */
export class LapseReporter {
  #recent = new Map<string, RecentLapse>();

  constructor(
    private readonly sessions: Sessions,
    private readonly history: History,
  ) {}

  /** The lapses of the last five minutes, except those found while loading. */
  get recent(): RecentLapse[] {
    return [...this.#recent.values()].filter(({ last_at }) => Date.parse(last_at) > Date.now() - RECENT_MS);
  }

  /** Counts a lapse among the recent ones. */
  count(lapse: FoundLapse): void {
    if (lapse.onlyTell || lapse.kind === "load" || lapse.kind === "setting") return;
    const key = keyOf(lapse);
    const count = (this.#recent.get(key)?.count ?? 0) + 1;
    this.#recent.delete(key);
    this.#recent.set(key, { ...publicLapse(lapse), count, last_at: timestamp() });
    if (this.#recent.size > MAX_RECENT) this.#recent.delete(this.#recent.keys().next().value ?? "");
  }

  /** Returns the lapses to list in the result (those that missed this call or are new), and the texts for the user. */
  async report(found: readonly FoundLapse[], event: HookEvent, { session, depth, recorded }: Audience) {
    const isShown = SHOWN_ON.includes(event.id);
    const untold: FoundLapse[] = [];
    for (const lapse of found) {
      this.count(lapse);
      const isNew = isShown ? !session || (await this.sessions.tellOnce(session, keyOf(lapse))) : !lapse.onlyTell;
      if (isNew) untold.push(lapse);
    }
    const unrecorded = found.filter(
      (lapse) => (lapse.denied || untold.includes(lapse)) && !recorded.includes(lapse.guard),
    );
    if (session) await this.history.record(unrecorded.map((lapse) => lapseRecord(lapse, event.id, session, depth)));

    const messages = untold.slice(0, MOST_TOLD_AT_ONCE).map(lapseMessage);
    const more = untold.length - messages.length;
    if (more > 0)
      messages.push(`skillrig: There are ${more} more problems with guards. \`skillrig check\` lists them.`);
    return { lapses: found.filter((lapse) => !lapse.onlyTell || untold.includes(lapse)).map(publicLapse), messages };
  }
}
