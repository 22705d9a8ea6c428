import { SkillrigError } from "../base/errors.js";
import { didYouMean } from "../base/suggest.js";
import { AGH_EVENTS } from "./agh-events.js";
import { CLAUDE_EVENTS } from "./claude-events.js";
import type { FieldTypes } from "./field-kinds.js";
import type { EventRow } from "./row.js";
import { SKILLKIT_EVENTS } from "./skillkit-events.js";

type Table = typeof AGH_EVENTS & typeof CLAUDE_EVENTS & typeof SKILLKIT_EVENTS;

/** An event's canonical name: its AGH name, or its name in another dialect if AGH lacks the event. */
export type EventId = keyof Table;

type NameIn<Row, Dialect extends string> = Row extends { [Key in Dialect]: { name: infer Name } } ? Name : never;
type AliasOf<Id extends EventId> =
  NameIn<Table[Id], "claude"> | NameIn<Table[Id], "skillkit"> | (Id extends "tool.pre_call" ? "pre-tool-call" : never);

/** Any name of any event. */
export type EventName = { [Id in EventId]: Id | AliasOf<Id> }[EventId];

type IdOf<Name> = { [Id in EventId]: Name extends Id | AliasOf<Id> ? Id : never }[EventId];
type Values<Given> = { -readonly [Key in keyof Given]?: FieldTypes[Given[Key] & keyof FieldTypes] };
type Part<Row, Key extends string> = Row extends { [Each in Key]: infer Given } ? Values<Given> : unknown;

/** The payload of an event. Every field is optional, and fields that skillrig does not know are kept. */
export type Payload<Name extends EventName> = Values<Table[IdOf<Name>]["fields"]> & Record<string, unknown>;

/** What an AGH hook may answer to an event. */
export type Patch<Name extends EventName> = Part<Table[IdOf<Name>], "patch"> &
  Part<Table[IdOf<Name>], "inert"> & { deny?: boolean; deny_reason?: string };

/** Every event. */
export const EVENTS: Readonly<Record<EventId, EventRow>> = { ...AGH_EVENTS, ...CLAUDE_EVENTS, ...SKILLKIT_EVENTS };

/** The canonical names of all events, in the table's order. */
export const EVENT_IDS = Object.keys(EVENTS) as readonly EventId[];

/** An event's names in other dialects. */
export function aliasesOf(id: EventId): string[] {
  const { claude, skillkit } = EVENTS[id];
  const names = [claude?.name, skillkit?.name, id === "tool.pre_call" ? "pre-tool-call" : undefined];
  return [...new Set(names.filter((name) => name !== undefined))];
}

const BY_NAME = new Map<string, EventId[]>();
for (const id of EVENT_IDS) {
  for (const name of [id, ...aliasesOf(id)]) BY_NAME.set(name, [...(BY_NAME.get(name) ?? []), id]);
}

/** Returns the events that have this name: none, one, or two for `SessionStart`. */
export function eventsNamed(name: string): readonly EventId[] {
  return BY_NAME.get(name) ?? [];
}

const LEGACY = new Map([
  ["on_session_created", "session.post_create"],
  ["on_session_stopped", "session.post_stop"],
]);

/** The error message and hint for an unknown event name. `isTypo` is true for a misspelled or legacy name. */
export function unknownEvent(name: string): { message: string; hint: string; isTypo: boolean } {
  const replacement = LEGACY.get(name);
  if (replacement) return { message: `"${name}" is a legacy event name.`, hint: `Use "${replacement}".`, isTypo: true };
  const near = didYouMean(name, BY_NAME.keys());
  const hint = near ?? "`skillrig hooks events` lists them all.";
  return { message: `There is no event ${JSON.stringify(name.slice(0, 200))}.`, hint, isTypo: near !== undefined };
}

/** Like `eventsNamed`, but throws for an unknown name. */
export function requireEvents(name: string): [EventId, ...EventId[]] {
  const [first, ...others] = eventsNamed(name);
  if (first) return [first, ...others];
  const { message, hint } = unknownEvent(String(name));
  throw new SkillrigError("UNKNOWN_EVENT", message, hint);
}
