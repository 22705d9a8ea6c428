import type { Sessions } from "../history/sessions.js";
import type { HookDeclaration } from "./declaration.js";
import type { Surroundings } from "./handlers/attempt.js";
import type { Redact } from "./redact.js";
import type { RunRecord } from "./run-record.js";

/** What an async hook with `asyncRewake` has to tell the model. */
export interface Rewake {
  sessionId: string | undefined;
  hook: string;
  message: string;
}

/** What all the steps of one dispatch share. */
export interface Course {
  surroundings: Surroundings;
  redact: Redact;
  /** `performance.now()` at the start of the dispatch. */
  startedAt: number;
  /** Is given only where the dispatch has a session and is no simulation. */
  session: { id: string; sessions: Sessions } | undefined;
  /** Stores runs, where the dispatch has such a session. */
  record(runs: readonly RunRecord[], hiddenUntil?: number): Promise<void>;
  onRewake: ((rewake: Rewake) => void) | undefined;
}

/** The values that must not show in what is kept of these hooks' runs. */
export function secretsOf(hooks: readonly HookDeclaration[]): string[] {
  return hooks.flatMap(({ env, secrets = [] }) => [...Object.values(env), ...secrets]);
}
