import type { HookEvent } from "../../events/hook-event.js";
import type { ClaudeMapping } from "../../events/row.js";

/** Returns the Claude Code mapping of an event. An event that Claude Code lacks gets its most common behaviour. */
export function claudeMappingOf({
  id,
  row,
  payload,
}: Pick<HookEvent, "id" | "row" | "payload">): ClaudeMapping & { name: string } {
  const mapping: ClaudeMapping = row.claude ?? {
    refuses: row.denial ? ["exit", "decision"] : undefined,
    context: "json",
  };
  const isPolicy = id === "ConfigChange" && payload.source === "policy_settings";
  return {
    ...mapping,
    name: mapping.name ?? row.skillkit?.name ?? id,
    refuses: isPolicy ? undefined : mapping.refuses,
  };
}
