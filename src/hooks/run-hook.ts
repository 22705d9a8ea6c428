import { messageOf } from "../errors.js";
import type { JsonObject } from "../json.js";
import { agh } from "../protocols/agh.js";
import type { Protocol, Verdict } from "../protocols/protocol.js";
import type { HookDeclaration, ProtocolName } from "./declaration.js";
import type { Occurrence } from "./events/occurrence.js";
import { type Attempt, type Call, type Surroundings, unanswered } from "./handlers/attempt.js";
import { runNative } from "./handlers/native.js";
import { runProcess } from "./handlers/process.js";

const PROTOCOLS: Record<ProtocolName, Protocol> = { agh };

/** A hook that has run: what it was given, what it gave back, and what that means. */
export interface Ran {
  input: JsonObject;
  attempt: Attempt;
  verdict: Verdict;
}

function attempt(call: Call, surroundings: Surroundings): Promise<Attempt> | Attempt {
  const { handler } = call.hook;
  switch (handler.kind) {
    case "process":
      return runProcess(handler, call, surroundings);
    case "native":
      return runNative(handler, call, surroundings);
    case "invalid":
      return unanswered("none", `cannot start, because its declaration is invalid: ${handler.why}`);
  }
}

/** Tells one hook of an event, in its own protocol. Never rejects. */
export async function runHook(
  hook: HookDeclaration,
  occurrence: Occurrence,
  surroundings: Surroundings,
  signal: AbortSignal,
): Promise<Ran> {
  const protocol = PROTOCOLS[hook.protocol];
  const input = protocol.input(occurrence);
  let made: Attempt;
  try {
    made = await attempt({ hook, occurrence, input, signal }, surroundings);
  } catch (error) {
    made = unanswered("none", `cannot start: ${messageOf(error)}`);
  }
  const verdict = made.failure ? { failure: made.failure } : protocol.verdict(made, occurrence, hook);
  return { input, attempt: made, verdict };
}
