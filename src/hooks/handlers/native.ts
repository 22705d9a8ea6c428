import type { Handler } from "../declaration.js";
import { type Attempt, answered, type Call, type Surroundings } from "./attempt.js";
import { withinDeadline } from "./deadline.js";

/** Calls a function of the host's. Payload and patch pass through JSON, as for any hook, so nothing is shared. */
export function runNative(
  handler: Handler & { kind: "native" },
  call: Call,
  { depth, nest }: Surroundings,
): Promise<Attempt> {
  return withinDeadline("native", call, async (signal) => {
    const payload = JSON.parse(JSON.stringify(call.input));
    const patch = await nest((dispatch) => handler.run(payload, { signal, depth, dispatch }));
    return answered("native", JSON.stringify(patch) ?? "");
  });
}
