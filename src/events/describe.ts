import { assertOneOf } from "../base/suggest.js";
import { FAMILY_MATCHERS, type Family } from "./families.js";
import { aliasesOf, EVENT_IDS, EVENTS, type EventId } from "./table.js";

/** One event, as `hooks events` lists it. */
export interface EventDescription {
  event: EventId;
  family: Family;
  sync_eligible: boolean;
  payload_schema: string;
  patch_schema: string;
  aliases: string[];
  matcher_fields: string[];
  patch_fields: string[];
  denial: "block" | "stop" | "ignored";
}

/** Which events to list. */
export interface EventFilter {
  family?: string;
  syncOnly?: boolean;
}

function describe(event: EventId): EventDescription {
  const row = EVENTS[event];
  const pascal = event.replace(/(?:^|[._])(.)/g, (_all, letter: string) => letter.toUpperCase());
  return {
    event,
    family: row.family,
    sync_eligible: !row.asyncOnly,
    payload_schema: row.payloadSchema ?? `${pascal}Payload`,
    patch_schema: row.patchSchema ?? `${pascal}Patch`,
    aliases: aliasesOf(event),
    matcher_fields: [...FAMILY_MATCHERS[row.family]],
    patch_fields: Object.keys(row.patch ?? {}),
    denial: row.denial ?? "ignored",
  };
}

/** Lists the events that match a filter. */
export function listEvents({ family, syncOnly }: EventFilter = {}): EventDescription[] {
  if (family) assertOneOf("family", family, Object.keys(FAMILY_MATCHERS));
  return EVENT_IDS.map(describe).filter(
    (each) => (!family || each.family === family) && (!syncOnly || each.sync_eligible),
  );
}
