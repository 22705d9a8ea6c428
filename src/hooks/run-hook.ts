import { messageOf } from "../errors.js";
import { type JsonObject, own } from "../json.js";
import { PROTOCOLS } from "../protocols/index.js";
import type { Verdict } from "../protocols/protocol.js";
import type { HookDeclaration } from "./declaration.js";
import type { Occurrence } from "./events/occurrence.js";
import { type Attempt, answered, type Call, type Surroundings, unanswered } from "./handlers/attempt.js";
import { runDelegated } from "./handlers/delegate.js";
import { runHttp } from "./handlers/http.js";
import { runNative } from "./handlers/native.js";
import { runProcess } from "./handlers/process.js";

/** A hook that has run: what it was given, what it gave back, and what that means. */
export interface Ran {
  input: JsonObject;
  attempt: Attempt;
  verdict: Verdict;
}

function attempt(call: Call, surroundings: Surroundings): Promise<Attempt> | Attempt {
  const { handler, name } = call.hook;
  const mock = own(surroundings.replies ?? {}, name);
  if (mock)
    return {
      ...answered("mock", mock.stdout ?? ""),
      stderr: mock.stderr ?? "",
      exitCode: mock.exit_code ?? 0,
      status: mock.status,
    };
  switch (handler.kind) {
    case "process":
      return runProcess(handler, call, surroundings);
    case "http":
      return runHttp(handler, call, surroundings);
    case "delegated":
      return runDelegated(handler, call, surroundings);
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
  const input = protocol.input(occurrence, surroundings.workspace);
  let made: Attempt;
  try {
    made = await attempt({ hook, occurrence, input, signal }, surroundings);
  } catch (error) {
    made = unanswered("none", `cannot start: ${messageOf(error)}`);
  }
  const verdict = made.failure ? { failure: made.failure } : protocol.verdict(made, occurrence, hook);
  return { input, attempt: made, verdict };
}
