/**
 * Why a guard did not judge a call:
 * - `load`: its file, its skill or the config did not load;
 * - `setting`: a setting or a matcher cannot take effect;
 * - `run`: it crashed, timed out, could not start, or met a gap in the sandbox;
 * - `input`: it did not see the whole and final call;
 * - `answer`: its answer was cut or not understood;
 * - `state`: the session's state could not be read or saved;
 * - `request`: the gateway refused the request.
 */
export type LapseKind = "load" | "setting" | "run" | "input" | "answer" | "state" | "request";

/** A guard (a sync hook or a tool rule) that should have judged a call, and did not. */
export interface Lapse {
  kind: LapseKind;
  /** The name of the hook or skill, or the path of the file that may hold guards. */
  guard: string;
  /** What happened. */
  message: string;
  /** The fix. */
  hint: string;
  /** Set if the call was denied because of this lapse. */
  denied?: true;
}

/** A lapse as one line for a user. */
export function formatLapse({ message, hint }: Lapse): string {
  return `${/[.!?]$/.test(message) ? message : `${message}.`} ${hint}`.trim();
}

/** A lapse as a message that an agent shows. It says who is speaking, since the agent does not. */
export const lapseMessage = (lapse: Lapse): string => `skillrig: ${formatLapse(lapse)}`;
