import type { HookEvent } from "../events/hook-event.js";
import type { EventId } from "../events/table.js";
import type { HookDeclaration } from "./declaration.js";
import { type Condition, conditionsOf, subjectOf } from "./matchers/conditions.js";
import { compareHooks } from "./order.js";

/**
 * The size of the match cache for each event. An agent calls the same few tools repeatedly, so with this cache the time
 * to match does not depend on the number of hooks.
 */
const MAX_CACHED_MATCHES = 512;
const MAX_KEY_LENGTH = 1024;

interface Listeners {
  conditions: Map<HookDeclaration, Condition[]>;
  subjects: Set<string>;
  matches: Map<string, HookDeclaration[]>;
}

/** The hooks of one snapshot, in the order that they run. */
export class HookIndex {
  readonly all: readonly HookDeclaration[];
  #byEvent = new Map<EventId, Listeners>();

  constructor(hooks: readonly HookDeclaration[]) {
    this.all = hooks.toSorted(compareHooks);
  }

  /** Every hook that is declared for an event, including inactive hooks. */
  declaredFor(event: EventId): HookDeclaration[] {
    return [...this.#listeners(event).conditions.keys()];
  }

  /** The active hooks that match an event. */
  matching(event: HookEvent): readonly HookDeclaration[] {
    const { conditions, subjects, matches } = this.#listeners(event.id);
    let key = "";
    for (const subject of subjects) {
      const value = subjectOf(event, subject);
      key += `${value.length}:${value}`;
    }
    let found = matches.get(key);
    if (!found) {
      found = [...conditions.keys()].filter((hook) => !hook.dormant && !this.unmet(hook, event));
      if (matches.size >= MAX_CACHED_MATCHES) matches.clear();
      if (key.length <= MAX_KEY_LENGTH) matches.set(key, found);
    }
    return found;
  }

  /** Returns the first condition of a hook that the event does not meet. */
  unmet(hook: HookDeclaration, event: HookEvent): Condition | undefined {
    const conditions = this.#listeners(hook.event).conditions.get(hook);
    return conditions?.find(({ subject, test }) => !test(subjectOf(event, subject)));
  }

  #listeners(event: EventId): Listeners {
    let listeners = this.#byEvent.get(event);
    if (!listeners) {
      const conditions = new Map(
        this.all.filter((hook) => hook.event === event).map((hook) => [hook, conditionsOf(hook)]),
      );
      const subjects = new Set([...conditions.values()].flat().map(({ subject }) => subject));
      listeners = { conditions, subjects, matches: new Map() };
      this.#byEvent.set(event, listeners);
    }
    return listeners;
  }
}
