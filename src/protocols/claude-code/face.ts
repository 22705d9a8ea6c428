import type { Occurrence } from "../../hooks/events/occurrence.js";
import type { ClaudeFace } from "../../hooks/events/row.js";

/** An event as Claude Code's hooks know it. One that Claude Code lacks behaves as most of its own do. */
export function claudeFaceOf({
  event,
  row,
  payload,
}: Pick<Occurrence, "event" | "row" | "payload">): ClaudeFace & { name: string } {
  const face: ClaudeFace = row.claude ?? { refuses: row.denial ? ["exit", "decision"] : undefined, context: "json" };
  const isPolicy = event === "ConfigChange" && payload.source === "policy_settings";
  return { ...face, name: face.name ?? row.skillkit?.name ?? event, refuses: isPolicy ? undefined : face.refuses };
}
