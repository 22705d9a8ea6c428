// The one rule for a guard that did not judge a call: deny the call, or only tell the user.
import type { HookEvent } from "../events/hook-event.js";
import type { Lapse, LapseKind } from "../events/lapse.js";
import type { HookDeclaration } from "../hooks/declaration.js";

/** A lapse, as the code that found it describes it. */
export interface FoundLapse extends Lapse {
  /** Whether the guard is `required` or has `onFailure: block`. */
  required?: boolean;
  /** Set if the user should know, but no guard is known to have missed this call. It never denies. */
  onlyTell?: boolean;
  /** Identifies the cause, if the message has parts that change from call to call. */
  cause?: string;
}

/** Whether a denial of this event would keep an agent from stopping. */
const isStop = ({ id, row }: HookEvent) => row.claude?.continues === true || id === "session.pre_stop";

/** Decides whether a lapse denies the call. Every lapse passes through here, whatever its cause. */
export function settleLapse(lapse: FoundLapse, failClosed: boolean, event?: HookEvent): FoundLapse {
  const denies = (lapse.required || failClosed) && !lapse.onlyTell && !(event && isStop(event));
  return denies ? { ...lapse, denied: true } : lapse;
}

/** The lapse of one hook. `clause` follows the hook's name. */
export function hookLapse(hook: HookDeclaration, kind: LapseKind, clause: string, hint: string): FoundLapse {
  return { kind, guard: hook.name, message: `Hook "${hook.name}" ${clause}`, hint, required: hook.required };
}

/** A lapse without the fields that only `settleLapse` and the reporter use. */
export function publicLapse({ kind, guard, message, hint, denied }: FoundLapse): Lapse {
  return { kind, guard, message, hint, ...(denied && { denied }) };
}
