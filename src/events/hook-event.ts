import { basename } from "pathe";
import { SkillrigError } from "../base/errors.js";
import { isObject, type JsonObject, nestsDeeperThan } from "../base/json.js";
import { check, formatFaults } from "../files/validate.js";
import { type Fields, schemaOf } from "./field-kinds.js";
import type { DialectMapping, EventRow } from "./row.js";
import { EVENTS, type EventId, requireEvents } from "./table.js";
import { traitsOf } from "./tools.js";

/** How deep a payload or a patch may nest. */
export const MAX_PAYLOAD_DEPTH = 128;

/** The dialect whose field names a payload uses. */
export type Vocabulary = "agh" | "claude" | "skillkit";

/**
 * One event as it passes through the hooks. The payload stays in the caller's shape, and is read and written
 * through `readField` and `writeFields`, which know every dialect's name for a field.
 */
export interface HookEvent {
  id: EventId;
  row: EventRow;
  /** The dialect of the caller's payload. */
  vocabulary: Vocabulary;
  payload: JsonObject;
  sessionId: string | undefined;
}

interface Names {
  renames: Record<Exclude<Vocabulary, "agh">, Record<string, string>>;
  /** Maps each name of a field to all its names. AGH's name is first. */
  synonyms: Map<string, string[]>;
  /** The row's fields under all their names. */
  fields: Fields;
}

const namesCache = new WeakMap<EventRow, Names>();

/** Names that callers use and no hook dialect does: `tool_id` in newer versions of AGH, and Copilot's camel case. */
const OTHER_NAMES = { tool_name: ["tool_id", "toolName"], tool_input: ["toolInput"] };

function namesOf(row: EventRow): Names {
  let names = namesCache.get(row);
  if (names) return names;
  // If the row has its own `cwd` field, it is the working directory of a process, not the workspace.
  const everywhere = { agent_name: "agent_type", ...(!("cwd" in row.fields) && { workspace: "cwd" }) };
  const claude = { ...everywhere, ...row.claude?.renames };
  names = { renames: { claude, skillkit: { ...row.skillkit?.renames } }, synonyms: new Map(), fields: row.fields };
  for (const [field, other] of Object.values(names.renames).flatMap(Object.entries<string>)) {
    const group = names.synonyms.get(field) ?? [field];
    group.push(other);
    names.synonyms.set(field, group).set(other, group);
    const kind = row.fields[field];
    if (kind) names.fields = { ...names.fields, [other]: kind };
  }
  for (const [field, others] of Object.entries(OTHER_NAMES).filter(([each]) => each in row.fields)) {
    const group = [...(names.synonyms.get(field) ?? [field]), ...others];
    for (const name of group) names.synonyms.set(name, group);
  }
  namesCache.set(row, names);
  return names;
}

/** Returns an event's mapping for a dialect. AGH needs none. */
export function mappingOf(row: EventRow, vocabulary: Vocabulary): DialectMapping | undefined {
  return vocabulary === "agh" ? undefined : row[vocabulary];
}

/** A field's name in a vocabulary, given AGH's name for it. */
export function nameIn(row: EventRow, vocabulary: Vocabulary, field: string): string {
  return vocabulary === "agh" ? field : (namesOf(row).renames[vocabulary][field] ?? field);
}

function parseOrKeep(text: string): unknown {
  try {
    const value: unknown = JSON.parse(text);
    return nestsDeeperThan(value, MAX_PAYLOAD_DEPTH) ? text : value;
  } catch {
    return text;
  }
}

function derive(event: HookEvent, field: string): unknown {
  const { row, payload, vocabulary } = event;
  switch (field) {
    case "session_id":
      return event.sessionId;
    case "tool_name":
      return isObject(payload.tool_call) ? payload.tool_call.kind : undefined;
    case "tool_input":
      // Copilot sends the input as JSON text under this name.
      return typeof payload.toolArgs === "string" ? parseOrKeep(payload.toolArgs) : payload.toolArgs;
    case "tool_namespace":
      return traitsOf(readField(event, "tool_name"))?.namespace;
    case "read_only":
      return traitsOf(readField(event, "tool_name"))?.readOnly;
    case "input_class":
      // Only AGH has inputs that do not come from the user.
      return vocabulary === "agh" ? undefined : "user_message";
    case "file_name":
      return typeof payload.file_path === "string" ? basename(payload.file_path) : undefined;
    default:
      return row.claude?.defaults?.[field];
  }
}

/** Reads a field under any of its names. If it is missing, the value is derived from the rest of the payload. */
export function readField(event: HookEvent, field: string): unknown {
  const { payload, row } = event;
  if (payload[field] !== undefined) return payload[field];
  const given = namesOf(row)
    .synonyms.get(field)
    ?.find((name) => payload[name] !== undefined);
  // SkillKit's name for the tool that every other dialect calls Bash.
  if (given === "tool" && payload.tool === "Shell") return "Bash";
  return given ? payload[given] : derive(event, field);
}

/** Returns a copy of the event with these fields replaced. Each keeps the name that the caller used. */
export function writeFields(event: HookEvent, fields: JsonObject): HookEvent {
  const { row, vocabulary } = event;
  const payload = { ...event.payload };
  for (const [field, value] of Object.entries(fields)) {
    const given = (namesOf(row).synonyms.get(field) ?? [field]).filter((name) => name in payload);
    for (const name of given.length > 0 ? given : [nameIn(row, vocabulary, field)]) payload[name] = value;
  }
  return { ...event, payload };
}

/**
 * The payload for a hook: all of the caller's fields, plus the fields of `vocabulary` that can be derived from them.
 */
export function translate(event: HookEvent, vocabulary: Vocabulary): JsonObject {
  const { row, payload, sessionId } = event;
  const { renames, synonyms } = namesOf(row);
  const wanted =
    vocabulary === "agh"
      ? Object.keys(row.fields)
      : [
          ...Object.values(renames[vocabulary]),
          ...Object.keys(mappingOf(row, vocabulary)?.defaults ?? {}),
          // These fields have AGH's name in this dialect too, but the caller's dialect may use another name for them.
          ...["tool_name", "tool_input", "agent_name"].filter((field) => field in row.fields || synonyms.has(field)),
        ];
  const view = { ...payload };
  for (const field of wanted) {
    const value = readField(event, field);
    if (value !== undefined) view[field] = value;
  }
  if (sessionId) view.session_id = sessionId;
  return view;
}

function vocabularyOf(name: string, id: EventId): Vocabulary {
  const { family, claude } = EVENTS[id];
  if (name === id) return family === "skillkit" ? "skillkit" : family === "claude-code" ? "claude" : "agh";
  return name === claude?.name || name === "pre-tool-call" ? "claude" : "skillkit";
}

/** Validates the event name and the payload from a caller, and returns the event. */
export function parseEvent(name: string, payload: unknown, sessionId?: string): HookEvent {
  const [first, resumed] = requireEvents(name);
  const invalid = (why: string) => new SkillrigError("INVALID_PAYLOAD", `The payload of ${name} is not valid. ${why}`);
  if (!isObject(payload)) throw invalid("It must be a JSON object.");
  if (nestsDeeperThan(payload, MAX_PAYLOAD_DEPTH)) {
    throw invalid(`It is nested more than ${MAX_PAYLOAD_DEPTH} levels deep, or contains itself.`);
  }
  const id = resumed && payload.source === "resume" ? resumed : first;
  const row = EVENTS[id];
  const { faults } = check(schemaOf(namesOf(row).fields), payload);
  if (faults.length > 0) throw invalid(formatFaults(faults));
  const session = sessionId || (typeof payload.session_id === "string" && payload.session_id) || undefined;
  return { id, row, vocabulary: vocabularyOf(name, id), payload, sessionId: session };
}
