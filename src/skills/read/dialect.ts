import { isObject, type JsonObject } from "../../base/json.js";
import { EVENTS } from "../../events/table.js";
import { valueAt } from "../../files/document.js";
import type { Dialect } from "../dialects.js";

/** The names of an agent's events, as that agent spells them. */
export function eventNamesOf(agent: "claude" | "skillkit"): Set<string> {
  return new Set(Object.entries(EVENTS).flatMap(([id, row]) => (row[agent] ? [row[agent].name ?? id] : [])));
}

const CLAUDE_EVENTS = eventNamesOf("claude");
const SKILLKIT_EVENTS = eventNamesOf("skillkit");

/** Detects a skill's dialect from its fields and its location. The first dialect that matches wins. */
export function detectDialect(fields: JsonObject, place: { underAgh: boolean; inKit: boolean }): Dialect {
  if (place.underAgh || valueAt(fields, ["metadata", "agh"]) !== undefined) return "agh";
  const events = isObject(fields.hooks) ? Object.keys(fields.hooks) : [];
  const isSkillKit =
    place.inKit ||
    (typeof fields.name === "string" && /^[^\s:]+:[^\s:]+$/.test(fields.name.trim())) ||
    "required_scope" in fields ||
    events.some((event) => SKILLKIT_EVENTS.has(event) && !CLAUDE_EVENTS.has(event));
  if (isSkillKit) return "skillkit";
  return events.includes("pre-tool-call") || "compatible-with" in fields ? "marketplace" : "claude-code";
}
