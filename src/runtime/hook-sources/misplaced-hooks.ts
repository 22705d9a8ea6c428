import type { Diagnostic } from "../../base/diagnostic.js";
import { eventsNamed } from "../../events/table.js";
import { type Document, problemAt } from "../../files/document.js";

/** Errors for events that a file has outside its "hooks" key, where nothing reads them. */
export function misplacedHooks(file: Document): Diagnostic[] {
  return Object.keys(file.value)
    .filter((key) => eventsNamed(key).length > 0)
    .map((key) => {
      const message = `The hooks under "${key}" are outside "hooks", so they never run.`;
      const hint = `Move them: {"hooks": {"${key}": [...]}}.`;
      return problemAt(file, [key], { severity: "error", code: "invalid-hook", message, hint });
    });
}
