import type { RunRecord } from "../history/run-record.js";
import type { Sessions } from "../history/sessions.js";
import type { Redact } from "../hooks/redact.js";
import type { Rules } from "./enforce.js";
import type { HandlerContext } from "./handlers/call.js";

/** What an async hook with `asyncRewake` wants to tell the model. */
export interface Rewake {
  sessionId: string | undefined;
  hook: string;
  message: string;
}

/** What all the hooks of one dispatch share. */
export interface DispatchContext extends HandlerContext, Pick<Rules, "whyNoApproval" | "isFinal"> {
  redact: Redact;
  /** `performance.now()` at the start of the dispatch. */
  startedAt: number;
  /** Set only if the dispatch has a session that it may change. */
  session: { id: string; sessions: Sessions } | undefined;
  /** Stores run records, unless the dispatch is a simulation or has no session. */
  save(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void>;
  onRewake: ((rewake: Rewake) => void) | undefined;
}
