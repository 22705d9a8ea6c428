import type { Diagnostic } from "../../base/diagnostic.js";
import { isObject } from "../../base/json.js";
import { isNearMiss } from "../../base/near-miss.js";
import { eventsNamed } from "../../events/table.js";
import { type Document, problemAt } from "../../files/document.js";

const isEvent = (key: string) => eventsNamed(key).length > 0;

/** Errors for hooks that a file has outside its "hooks" key, where nothing reads them. */
export function misplacedHooks(file: Document): Diagnostic[] {
  return Object.entries(file.value).flatMap(([key, value]) => {
    const isMisspelt =
      key !== "hooks" && isNearMiss(key, "hooks") && isObject(value) && Object.keys(value).some(isEvent);
    if (!isMisspelt && !isEvent(key)) return [];
    const message = `The hooks under "${key}" are outside "hooks", so they never run.`;
    const hint = isMisspelt ? 'Did you mean "hooks"?' : `Move them: {"hooks": {"${key}": [...]}}.`;
    return [problemAt(file, [key], { severity: "error", code: "invalid-hook", message, hint })];
  });
}
