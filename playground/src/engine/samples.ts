// Generates sample payloads from the event table and the matchers of the loaded hooks.

import type { JsonObject } from "../../../src/base/json.js";
import { matchHooks } from "../../../src/dispatch/match.js";
import { turn } from "../../../src/events/fields.js";
import {
  type HookEvent,
  mappingOf,
  nameIn,
  parseEvent,
  readField,
  writeFields,
} from "../../../src/events/hook-event.js";
import { requireEvents } from "../../../src/events/table.js";
import { BUILT_IN_TOOLS, traitsOf } from "../../../src/events/tools.js";
import { SIMULATED } from "../../../src/history/session-view.js";
import type { HookDeclaration } from "../../../src/hooks/declaration.js";
import { type Condition, conditionsOf } from "../../../src/hooks/matchers/conditions.js";
import { matchedMapping } from "../../../src/hooks/matchers/subject-matcher.js";
import { globInstance, regexInstances } from "./instances.js";
import type { Mounted } from "./mount.js";
import { testsOf } from "./overview.js";
import { sampleInput, sampleValue } from "./sample-values.js";
import type { DispatchRequest } from "./trace.js";

/** A payload to start from. */
export interface Sample extends Omit<DispatchRequest, "replies">, Partial<Pick<DispatchRequest, "replies">> {
  label: string;
  /** Whether it is a case of a test file. */
  isCase: boolean;
}

const MAX_SAMPLES = 30;

/** Fields that are derived from others, or that hold a dispatch's outcome. A sample is easier to edit without them. */
const IMPLIED = ["tool_namespace", "read_only", "tool_call", "tool_call_id", "title", "denied", "deny_reason"];

function plainEvent(name: string): HookEvent {
  const blank = parseEvent(name, {});
  const { row, vocabulary } = blank;
  const mapping = mappingOf(row, vocabulary);
  const wanted = Object.entries(row.fields).filter(
    ([field]) => !(field in turn || IMPLIED.includes(field) || (field === "input_class" && vocabulary !== "agh")),
  );
  const values = Object.fromEntries(wanted.map(([field, kind]) => [field, sampleValue(field, kind)]));
  if ("tool_input" in values) values.tool_input = sampleInput("Bash");
  if (mapping?.subject && mapping.values) values[mapping.subject] = mapping.values[0];
  const ordered = { ...(values.tool_name ? { tool_name: values.tool_name } : {}), ...values, ...mapping?.defaults };
  const { payload } = writeFields(blank, ordered);
  const identity = row.family === "session" &&
    vocabulary === "agh" && { agent_name: sampleValue("agent_name", "text") };
  return { ...blank, payload: { session_id: "demo", ...identity, ...payload } };
}

function guessesFor({ field, pattern }: Condition, { event, protocol }: HookDeclaration): string[] {
  if (field !== "matcher") return [globInstance(pattern), "example"];
  const listed = pattern.split(/[|,]/).map((each) => each.trim());
  return [...(matchedMapping(event, protocol).values ?? []), ...regexInstances(pattern), ...listed, "example"];
}

/** Returns the event with the fewest changes that make it match a hook. */
function adaptToHook(start: HookEvent, hook: HookDeclaration, { snapshot }: Mounted): HookEvent {
  const conditions = conditionsOf(hook);
  const { rule } = hook;
  const isAboutTool = ({ subject }: Condition) => /^(tool_|read_only)/.test(subject);
  const unmet = (event: HookEvent) => snapshot.hooks.unmet(hook, event);
  let event = start;
  const set = (field: string, value: unknown) => {
    event = writeFields(event, { [field]: value });
  };

  for (const condition of conditions.filter((each) => !isAboutTool(each))) {
    const { subject, test } = condition;
    const held = readField(event, subject);
    if (test(typeof held === "string" ? held : "")) continue;
    const value = guessesFor(condition, hook).find(test);
    if (value !== undefined) set(subject === "file_name" ? "file_path" : subject, value);
  }
  if (!("tool_input" in start.row.fields)) return event;

  const named = conditions.filter(isAboutTool).flatMap((condition) => {
    const guesses = guessesFor(condition, hook);
    return condition.subject === "tool_namespace" ? guesses.map((server) => `mcp__${server}__example`) : guesses;
  });
  const current = String(readField(event, "tool_name"));
  const tools = [...(rule ? [globInstance(rule.parsed.tool)] : []), current, ...BUILT_IN_TOOLS, ...named];
  // An unknown tool is in the payload because another hook named it. It is kept, and gets the traits that this hook
  // needs.
  const keepsTool =
    !traitsOf(current) && !rule && !conditions.some(({ subject }) => /^tool_(name$|call)/.test(subject));
  const tool = (keepsTool ? [current] : tools).find((tool_name) => !unmet(writeFields(event, { tool_name })));
  if (tool) set("tool_name", tool);
  else {
    // No known tool has these traits, so the payload must state them.
    for (const condition of conditions.filter(isAboutTool)) {
      const value = guessesFor(condition, hook).find(condition.test);
      if (value !== undefined)
        set(
          condition.subject.replace("call.kind", "name"),
          condition.subject === "read_only" ? value === "true" : value,
        );
    }
  }
  const chosen = String(readField(event, "tool_name"));
  if (rule || chosen !== current) set("tool_input", sampleInput(chosen, rule?.parsed));
  return event;
}

/**
 * Returns samples for an event name. The first sample matches the most hooks, and the hooks of `skill` are preferred.
 */
export function samplesFor(mounted: Mounted, event: string, skill?: string): [Sample, ...Sample[]] {
  const ids = requireEvents(event);
  const { snapshot } = mounted;
  const plain = plainEvent(event);
  const matchedBy = (payload: JsonObject) => {
    try {
      return matchHooks(parseEvent(event, payload), { ...snapshot.policy, session: SIMULATED });
    } catch {
      // A matcher can require text in a field of another type, which makes the payload invalid.
      return [];
    }
  };
  const live = ids.flatMap((id) => snapshot.hooks.declaredFor(id)).filter(({ dormant }) => !dormant);
  const favoured = live.filter(({ origin }) => skill !== undefined && origin.skill === skill);
  const hooks = favoured.length > 0 ? favoured : live;
  const kinds = new Map(
    hooks.map((hook) => [JSON.stringify([hook.event, hook.matcher, hook.subjectMatcher, hook.rule]), hook]),
  );
  const leaders = [...kinds.values()].slice(0, MAX_SAMPLES);

  const found = new Map<string, { payload: JsonObject; leader: HookDeclaration; matched: HookDeclaration[] }>();
  for (const leader of leaders) {
    // Two events share the name SessionStart, and `source` tells them apart.
    const start = leader.event === plain.id ? plain : writeFields(plain, { source: "resume" });
    let best = adaptToHook(start, leader, mounted);
    let matched = matchedBy(best.payload);
    if (!matched.includes(leader)) continue;
    for (const other of leaders) {
      if (matched.includes(other)) continue;
      const wider = adaptToHook(best, other, mounted);
      const more = matchedBy(wider.payload);
      if (more.length > matched.length && more.includes(leader)) [best, matched] = [wider, more];
    }
    const key = matched.map(({ name }) => name).join("\n");
    if (!found.has(key)) found.set(key, { payload: best.payload, leader, matched });
  }

  const [first = { label: "A default sample", event, payload: plain.payload, isCase: false }, ...others] = [
    ...found.values(),
  ]
    .sort((a, b) => b.matched.length - a.matched.length)
    .map(({ payload, leader, matched }) => {
      const tool = payload[nameIn(plain.row, plain.vocabulary, "tool_name")];
      const more = matched.length > 1 ? ` and ${matched.length - 1} more` : "";
      return { label: `${tool ? `${tool}, for` : "For"} ${leader.name}${more}`, event, payload, isCase: false };
    });
  const cases = testsOf(mounted)
    .flatMap((file) => file.cases)
    .filter((each) => requireEvents(each.event).some((id) => ids.includes(id)))
    .map(({ name, event, payload, replies }) => ({ label: name, event, payload, replies, isCase: true }));
  return [first, ...others, ...cases.slice(0, MAX_SAMPLES)];
}
