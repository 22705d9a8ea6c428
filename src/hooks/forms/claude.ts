// The `hooks` map that Claude Code, its marketplace and SkillKit share: event, then entries, then handlers.

import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject } from "../../base/json.js";
import { didYouMean } from "../../base/suggest.js";
import { EVENTS, type EventId, eventsNamed, unknownEvent } from "../../events/table.js";
import { type Document, type KeyPath, problemAt, valueAt } from "../../files/document.js";
import type { ProtocolName } from "../declaration.js";
import { compileSubjectMatcher, isOpen, matchedMapping, matcherWarning } from "../matchers/subject-matcher.js";
import { type Binding, readHandler } from "./claude-handler.js";
import { type Declared, joinDeclared, losing, type Place } from "./declared.js";

/** Claude Code's own limit for one source. */
const MAX_HOOKS = 1024;

const ENTRY_KEYS = ["matcher", "hooks", "description"];

function problem(source: Document, keys: KeyPath, found: Omit<Diagnostic, "path" | "line">): Declared {
  return { hooks: [], diagnostics: [problemAt(source, keys, found)] };
}

function invalid(source: Document, keys: KeyPath, message: string, hint: string): Declared {
  return problem(source, keys, { severity: "error", code: "invalid-hook", message, hint });
}

/** The key paths of the items of a list. A single map is read as a list with one item. */
function itemsAt(source: Document, keys: KeyPath): KeyPath[] {
  const value = valueAt(source.value, keys);
  return Array.isArray(value) ? value.map((_item, index) => [...keys, index]) : [keys];
}

function protocolOf(name: string, event: EventId, prefersSkillKit: boolean): ProtocolName {
  if (name === "pre-tool-call") return "marketplace";
  const { claude, skillkit } = EVENTS[event];
  const isSkillKits = skillkit !== undefined && (skillkit.name ?? event) === name;
  return isSkillKits && (prefersSkillKit || claude?.name !== name) ? "skillkit" : "claude-code";
}

function checkMatcher(source: Document, keys: KeyPath, { events: [event], protocol, matcher }: Binding): Declared {
  if (!event || matcher === undefined) return { hooks: [], diagnostics: [] };
  const warning = matcherWarning(matcher, event, protocol);
  if (warning) return problem(source, keys, { severity: "warning", code: "dead-matcher", ...warning });
  const { fault } = compileSubjectMatcher(matcher, event, protocol);
  if (fault === undefined || !matchedMapping(event, protocol).subject) return { hooks: [], diagnostics: [] };
  const hint =
    'Write ".*" for any text. Back-references, and lookaround other than a leading ^(?!...), are not supported.';
  return invalid(source, keys, `The matcher is not a usable regular expression: ${fault}.`, hint);
}

/** An entry is a matcher with its handlers, or a bare handler. */
function readEntry(source: Document, keys: KeyPath, event: Omit<Binding, "matcher">, place: Place): Declared {
  const entry = valueAt(source.value, keys);
  if (!isObject(entry))
    return invalid(source, keys, "A hook must be a map.", 'Give it "type: command" and a "command".');
  const typed = entry.matcher ?? "";
  if (typeof typed !== "string")
    return invalid(source, [...keys, "matcher"], '"matcher" must be text.', 'Join names with |, as in "Edit|Write".');
  const binding = { ...event, matcher: isOpen(typed) ? undefined : typed };
  const checked = checkMatcher(source, [...keys, "matcher"], binding);
  if (checked.diagnostics[0]?.severity === "error") return checked;
  if (!("hooks" in entry)) return joinDeclared([checked, readHandler(source, keys, binding, place)]);

  const unknownKeys = Object.keys(entry)
    .filter((key) => !ENTRY_KEYS.includes(key))
    .map((key) => {
      const hint = didYouMean(key, ENTRY_KEYS) ?? 'Move it into a handler under "hooks".';
      return problem(source, [...keys, key], {
        severity: "warning",
        code: "unknown-hook-field",
        message: `"${key}" is not a field of a matcher entry.`,
        hint,
      });
    });
  const handlers = itemsAt(source, [...keys, "hooks"]).map((at) => {
    const handler = valueAt(source.value, at);
    return losing(
      readHandler(source, at, binding, place),
      handler,
      binding.events[0],
      valueAt(handler, ["async"]) !== true,
    );
  });
  return joinDeclared([checked, ...unknownKeys, ...handlers]);
}

function readEvent(source: Document, keys: KeyPath, place: Place, prefersSkillKit: boolean): Declared {
  const name = String(keys.at(-1));
  const events = eventsNamed(place.origin.kind === "agent" && name === "Stop" ? "SubagentStop" : name);
  if (!events[0]) {
    // A name close to a known event is a typo that would leave a guard inactive, so it is an error. Any other name may
    // be an event of a newer agent, so it is a warning.
    const { message, hint, isTypo } = unknownEvent(name);
    return problem(source, keys, {
      severity: isTypo ? "error" : "warning",
      code: "unknown-event",
      message: isTypo ? message : `${message} Its hooks were skipped.`,
      hint,
    });
  }
  const protocol = protocolOf(name, events[0], prefersSkillKit);
  return joinDeclared(
    itemsAt(source, keys).map((at) =>
      losing(readEntry(source, at, { events, protocol }, place), valueAt(source.value, at), name),
    ),
  );
}

/** Reads the map of events at `keys`. An invalid handler is reported and the others are kept. */
export function readHookMap(source: Document, keys: KeyPath, place: Place, prefersSkillKit = false): Declared {
  const map = valueAt(source.value, keys) ?? {};
  if (Array.isArray(map) && map.length === 0) return { hooks: [], diagnostics: [] };
  if (!isObject(map)) {
    const hint =
      "Put each event's name, such as PreToolUse, on its own indented line. AGH's list goes under metadata.agh.hooks.";
    return invalid(source, keys, '"hooks" must be a map from events to their hooks.', hint);
  }
  const read = joinDeclared(
    Object.keys(map).map((name) => losing(readEvent(source, [...keys, name], place, prefersSkillKit), map[name], name)),
  );
  if (read.hooks.length <= MAX_HOOKS) return read;
  return invalid(
    source,
    keys,
    `There are ${read.hooks.length} hooks here; the limit is ${MAX_HOOKS}.`,
    "Merge some of the hooks.",
  );
}
