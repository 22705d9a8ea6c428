import type { HookEvent } from "../../events/hook-event.js";
import type { ClaudeMapping } from "../../events/row.js";

/** An event as Claude Code's hooks know it. One that Claude Code lacks behaves as most of its own do. */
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
