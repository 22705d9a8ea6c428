import type { SessionView } from "../history/sessions.js";
import type { Decision } from "../protocols/protocol.js";
import type { Snapshot } from "../snapshot.js";

/** What the active skills' own tool rules say to a call, once the hooks have patched it. */
export function refuseOrApprove(
  _snapshot: Snapshot,
  _session: SessionView,
  _call: { tool_name: unknown; tool_input: unknown },
): { decision: Decision; reason?: string } {
  // Dialect agh has no tool rules.
  return { decision: "none" };
}
