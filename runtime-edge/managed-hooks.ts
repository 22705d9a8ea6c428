// A worker's files are rebuilt from its bundle at each start. An admin's changes to config hooks are therefore kept in
// the store and applied on top of the bundled config. Only the difference is stored, so that a later bundle can still
// change the fields that the admin did not change.

import { messageOf } from "../src/base/errors.js";
import { type JsonObject, own } from "../src/base/json.js";
import { DECLARATIONS } from "../src/config/declarations.js";
import { editToml } from "../src/config/manage/toml-edit.js";
import type { Lapse } from "../src/events/lapse.js";
import { valueAt } from "../src/files/document.js";
import { parseToml } from "../src/files/toml.js";

/** The prefix of the keys in the store. A hook's name follows it. */
export const MANAGED = "managed-hook:";

/** The stored form. In `changed`, `null` removes a field. */
type Managed = { version: 1 } & ({ created: JsonObject } | { changed: JsonObject } | { deleted: true });

function declarationsIn(text: string): JsonObject[] {
  const list = valueAt(parseToml(text, "").value?.value, DECLARATIONS);
  return Array.isArray(list) ? list : [];
}

/**
 * Returns the value to store for a hook: its difference between the bundled config and the current one. Returns
 * `undefined` if there is no difference.
 */
export function differenceFor(name: string, bundled: string, current: string): string | undefined {
  const [before, after] = [bundled, current].map((text) => declarationsIn(text).findLast((each) => each.name === name));
  const stored = (managed: Managed) => JSON.stringify(managed);
  if (!before) return after && stored({ version: 1, created: after });
  if (!after) return stored({ version: 1, deleted: true });
  const keys = Object.keys({ ...before, ...after }).filter(
    (key) => JSON.stringify(own(before, key)) !== JSON.stringify(own(after, key)),
  );
  return keys.length > 0
    ? stored({ version: 1, changed: Object.fromEntries(keys.map((key) => [key, own(after, key) ?? null])) })
    : undefined;
}

function withChange(text: string, name: string, managed: Managed): string {
  if (managed.version !== 1) throw new Error("it was stored by a newer skillrig");
  const declarations = declarationsIn(text);
  const at = declarations.findLastIndex((each) => each.name === name);
  if ("created" in managed)
    return editToml(text, [...DECLARATIONS, at < 0 ? declarations.length : at], managed.created);
  if (at < 0) return text;
  if ("deleted" in managed) return editToml(text, [...DECLARATIONS, at], undefined);
  return Object.entries(managed.changed).reduce(
    (edited, [field, item]) => editToml(edited, [...DECLARATIONS, at, field], item ?? undefined),
    text,
  );
}

/** The bundled config with the stored differences applied, and a lapse for each difference that cannot be read. */
export function withManaged(bundled: string, stored: Readonly<Record<string, string>>) {
  let text = bundled;
  const lapses: Lapse[] = [];
  for (const [key, value] of Object.entries(stored).filter(([key]) => key.startsWith(MANAGED))) {
    const name = key.slice(MANAGED.length);
    try {
      text = withChange(text, name, JSON.parse(value));
    } catch (error) {
      lapses.push({
        kind: "load",
        guard: name,
        message: `The stored change to the hook "${name}" cannot be read: ${messageOf(error)}`,
        hint: "Deploy the version of skillrig that stored it, or create or change that hook again.",
      });
    }
  }
  return { text, lapses };
}
