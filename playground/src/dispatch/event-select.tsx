import { aliasesOf, EVENT_IDS, EVENTS, type EventId, eventsNamed } from "../../../src/events/table.js";
import type { HookSummary } from "../engine/overview.js";
import { count, Field } from "../parts/basics.js";

const namesOf = (id: EventId) => [id, ...aliasesOf(id)];

/** The dialect under which an event name is listed if no loaded hook listens to it. */
function dialectOf(name: string, id: EventId): string {
  const { claude } = EVENTS[id];
  if (name.includes(".")) return "AGH";
  return claude && (claude.name ?? id) === name ? "Claude Code" : name === "pre-tool-call" ? "Marketplace" : "SkillKit";
}

/** Lists every event under each of its names. The events that hooks listen to come first. */
export function EventSelect(props: { event: string; hooks: readonly HookSummary[]; onChange(event: string): void }) {
  const { event, hooks, onChange } = props;
  const listenerCounts = new Map<EventId, number>();
  for (const hook of hooks) listenerCounts.set(hook.event, (listenerCounts.get(hook.event) ?? 0) + 1);
  const groups = new Map<string, Map<string, number>>(
    ["Your hooks listen to", "Claude Code", "AGH", "SkillKit", "Marketplace"].map((label) => [label, new Map()]),
  );
  for (const id of EVENT_IDS) {
    for (const name of namesOf(id)) {
      const listeners = Math.max(...eventsNamed(name).map((each) => listenerCounts.get(each) ?? 0));
      groups.get(listeners > 0 ? "Your hooks listen to" : dialectOf(name, id))?.set(name, listeners);
    }
  }
  const others = eventsNamed(event)
    .flatMap(namesOf)
    .filter((name) => name !== event);
  return (
    <Field label="Event" hint={others.length > 0 ? `also ${others.join(", ")}` : undefined}>
      {(id) => (
        <select id={id} class="mono" value={event} onChange={({ currentTarget }) => onChange(currentTarget.value)}>
          {[...groups]
            .filter(([, names]) => names.size > 0)
            .map(([label, names]) => (
              <optgroup key={label} label={label}>
                {[...names].map(([name, listeners]) => (
                  <option key={name} value={name}>
                    {listeners > 0 ? `${name} · ${count(listeners, "hook")}` : name}
                  </option>
                ))}
              </optgroup>
            ))}
        </select>
      )}
    </Field>
  );
}
